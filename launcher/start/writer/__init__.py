"""The writer, which creates and removes the entries of the cache, above all the venv of a plan.

It knows no rule about Python packages: those are the planner's. The head runs launch.py on a cold
launch, and the `pylaunch` command runs requests.py.

It may be compiled at every cold launch. So the usual path imports nothing but `posix`, paths are
bytes, and what is seldom needed is in a module that is imported where it is used.
"""
