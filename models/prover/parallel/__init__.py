"""One search on many cores or machines: a `window` of `subtrees` that workers explore."""
