import greeter

print(greeter.greet())
