//go:build !nogui

package main

import (
	"shadowfix/app/cli"
	"shadowfix/ui"
)

var window cli.Window = ui.Run
