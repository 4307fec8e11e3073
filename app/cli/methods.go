package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/trackers"
)

func init() { register(methodsCommand) }

func methodsCommand() *cobra.Command {
	return &cobra.Command{
		Use: "methods [NAME]", GroupID: groupTrack, Args: arguments("[NAME]"), ValidArgs: methodNames(),
		Short: "List the methods, what they need and their parameters",
		Example: `  shadowfix methods
  shadowfix methods rti`,
		RunE: func(cmd *cobra.Command, args []string) error {
			all := app.Methods()
			if len(args) > 0 {
				m, err := app.Method(args[0])
				if err != nil {
					return err
				}
				all = []trackers.Method{m}
			}
			out := tabwriter.NewWriter(output(cmd), 0, 0, 2, ' ', 0)
			for i, m := range all {
				if i > 0 {
					fmt.Fprintln(out)
				}
				describeMethod(out, m)
			}
			return out.Flush()
		},
	}
}

func describeMethod(out io.Writer, m trackers.Method) {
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
	fmt.Fprintf(out, "%s: %s\n  Follows %s. Needs %s.\n", m.Name, m.Summary, people, cmp.Or(strings.Join(needs, " and "), "only RSSI"))
	for _, p := range m.Params {
		fmt.Fprintf(out, "  %s=%s\t%s\t%s\n", p.Name, p.Format(p.Default), p.Range(), p.Help)
	}
}
