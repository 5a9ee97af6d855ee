from bootjack.cli import main

raise SystemExit(main())
