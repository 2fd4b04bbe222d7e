from ngraft.cli import main

main()
