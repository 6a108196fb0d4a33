"""What writes, builds and checks the manual."""
