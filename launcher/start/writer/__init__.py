# The writer acts on a plan. It makes and removes the entries of the cache, and it knows
# no rule about Python packages. The head runs `launch`, and the command `requests`.
# It is compiled at every cold launch, so the usual path imports nothing but `posix`, paths are
# bytes, and what is seldom needed is in a module that is imported where it is used.
