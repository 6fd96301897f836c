"""The exit statuses of every command. A signal gives `SIGNALLED` plus its number, as in a shell."""

OK, FAILED_CHECK, BAD_INPUT, SIGNALLED, INTERRUPTED, BROKEN_PIPE = 0, 1, 2, 128, 130, 141
