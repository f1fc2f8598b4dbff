"""One style, and a module of figures per chapter. They draw; the physics is elsewhere."""

import logging

# On a new machine, the notice about building the font cache would become a notebook's output.
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
