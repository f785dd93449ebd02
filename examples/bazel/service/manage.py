from notes.commands import main

main()
