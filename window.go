//go:build !nogui

package main

import (
	"context"

	"shadowfix/app/cli"
	"shadowfix/ui"
)

func window(ctx context.Context, launch cli.Launch) error {
	return ui.Run(ctx, launch.Project, launch.Kiosk)
}
