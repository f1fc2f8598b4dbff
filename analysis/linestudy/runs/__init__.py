"""Reruns of chapters in processes of their own, and resumable sweeps over a table of cases."""
