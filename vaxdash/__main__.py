from vaxdash.cli import main

main()
