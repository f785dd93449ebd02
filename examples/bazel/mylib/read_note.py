from util import notes

print(notes.read())
