import os

from app.greeting import greet

assert greet(os.environ["NAME"]) == "Hello, stock, from a pylaunch venv"
