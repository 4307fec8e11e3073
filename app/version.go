package app

// Version is the release, as in FyneApp.toml.
const Version = "0.1.0"
