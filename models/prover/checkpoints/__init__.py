"""A proof as plain data, so that it can wait on disk and go on in another run."""
