from bestimate.cli import main

main()
