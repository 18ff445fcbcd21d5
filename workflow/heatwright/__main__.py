from heatwright.cli import main

main()
