"""Current is conserved: where lines meet or stop, each conductor's current must flow on.

`balance` follows the currents through each joint. `defects` names what is open there, and gives
the sites that would result from closing it, so that a scenario can judge those too.
"""
