"""The minimized reachability tree of Bhattacharjee and Das."""
