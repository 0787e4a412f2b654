from sibir.cli import main

main()
