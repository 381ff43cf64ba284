from slantwise.cli import main

raise SystemExit(main())
