from rngaudit.cli import main

main()
