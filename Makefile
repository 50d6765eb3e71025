notebooks:
	PATH="$(CURDIR)/.venv/bin:$$PATH" .venv/bin/python -m tools.notebooks $(CHAPTERS)
