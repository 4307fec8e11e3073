// Shadowfix tracks people who carry nothing, from the shadows that their bodies
// cast on radio links.
package main

import (
	"os"

	"shadowfix/app/cli"
)

func main() { os.Exit(cli.Main(window)) }
