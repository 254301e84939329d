from stratherm.cli import main

main()
