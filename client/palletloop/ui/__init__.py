"""The page: a server on loopback that puts `Client` behind one screen. Only this package knows Flask."""
