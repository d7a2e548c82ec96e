from flexengine.cli import main

main()
