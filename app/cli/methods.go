package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/internal/render/table"
	"shadowfix/trackers"
)

func methodsCommand() *cobra.Command {
	return &cobra.Command{
		Use: "methods [NAME]", GroupID: groupTrack, Args: arguments("[NAME]"), ValidArgs: methodNames(),
		Short: "List the methods, what they need and their parameters",
		Example: `  shadowfix methods
  shadowfix methods phase@paper
  shadowfix methods 'exec:python3 mine.py'`,
		RunE: func(cmd *cobra.Command, args []string) error {
			all := app.Methods()
			if len(args) > 0 {
				m, err := app.ChooseMethod(args[0])
				if err != nil {
					return err
				}
				all = []trackers.Method{m}
			}
			var texts []string
			for _, m := range all {
				texts = append(texts, describeMethod(m))
			}
			_, err := fmt.Fprint(output(cmd), strings.Join(texts, "\n"))
			return err
		},
	}
}

func describeMethod(m trackers.Method) string {
	var needs []string
	for _, need := range []struct {
		is   bool
		what string
	}{{m.Needs.Device, "a carried device"}, {m.Needs.Phase, "RFID phase"}, {m.Needs.Baseline, "a baseline"}, {m.Needs.Training, "training"}} {
		if need.is {
			needs = append(needs, need.what)
		}
	}
	people := "one person"
	if m.Several {
		people = "several people"
	}
	var params [][]string
	for _, p := range m.Params {
		params = append(params, []string{"  " + p.Name + "=" + p.Format(p.Default), p.Range(), p.Help})
	}
	text := fmt.Sprintf("%s: %s\n  Follows %s. Needs %s.\n%s", m.Name, m.Summary, people, cmp.Or(strings.Join(needs, " and "), "only RSSI"), table.Align(params))
	for _, p := range m.Presets {
		text += fmt.Sprintf("  Preset %s@%s: %s\n", m.Name, p.Name, p.Summary)
	}
	if m.AnyParams {
		text += "  It declares nothing, so any other KEY=NUMBER is passed on unchecked.\n"
	}
	return text
}
