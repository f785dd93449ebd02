# Writes a venv from a plan where there is no Node. It knows no rule about Python packages.
# It is compiled at every cold launch, so the usual path imports nothing but `posix`, paths are
# bytes, and what is seldom needed is in a module that is imported where it is used.
