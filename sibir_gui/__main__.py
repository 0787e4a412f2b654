from sibir_gui.app import main

main()
