//go:build nogui

package main

import "shadowfix/app/cli"

var window cli.Window
