package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"shadowfix/readers/logfile"
	"shadowfix/site"
)

// fileFlags declares the flags that say how to read files of some contents.
func fileFlags(cmd *cobra.Command, o *logfile.Options, contents ...logfile.Content) {
	o.Columns, o.Units, o.Values = map[string]string{}, map[string]string{}, map[string]string{}
	var formats, fields, units []string
	for _, c := range contents {
		formats = append(formats, logfile.FormatsOf(c)...)
		for _, f := range logfile.FieldsOf(c) {
			fields = append(fields, f.Name+"=")
			for _, unit := range f.Units {
				units = append(units, f.Name+"="+unit)
			}
		}
	}
	distinct := func(all []string) []string { return slices.Compact(slices.Sorted(slices.Values(all))) }
	flags := cmd.Flags()
	flags.StringVar(&o.Format, "format", "", "the file's `FORMAT`, if it is not recognised: "+strings.Join(distinct(formats), ", "))
	flags.Var(byField(o.Columns), "column", "take a field from the column of a heading or number, as `FIELD=COLUMN`; may repeat")
	flags.Var(byField(o.Units), "unit", "name the unit of a field's column, as `FIELD=UNIT`; may repeat")
	flags.Var(byField(o.Values), "value", "give every row one value, as `FIELD=VALUE`, where {file} is the file's name; may repeat")
	complete(cmd, "format", distinct(formats)...)
	complete(cmd, "column", distinct(fields)...)
	complete(cmd, "unit", distinct(units)...)
	choiceFlag(cmd, &o.Decimal, "decimal", []string{"point", "comma"}, "the decimal mark, where a number such as 1,234 leaves it open")
	flags.StringVar(&o.Sheet, "sheet", "", "the `NAME` of a workbook's sheet")
	if contents[0] == logfile.OfNodes {
		flags.StringSliceVar(&o.Only, "only", nil, "take only the nodes of this `FLOOR` of ESPresense-companion's")
		return
	}
	flags.StringSliceVar(&o.Only, "only", nil, "take from the truth only the targets, bodies or markers of these `NAMES`")
	choiceFlag(cmd, &o.Dates, "dates", []string{"dmy", "mdy", "ymd"}, "the order of a date such as 01/02/2024 or 25-03-14")
	flags.StringVar(&o.Zone, "time-zone", "", "the `ZONE` of times that name none, such as Europe/Rome or +02:00 (default UTC)")
	if contents[0] == logfile.OfReadings {
		flags.IntVar(&o.Radios, "radios", 0, "how many radios a listen node heard, if its lines do not show")
		flags.Var((*frequencies)(&o.Frequencies), "frequencies", "a `LIST` of the MHz of channel 1, 2 and so on, such as a reader's hop table")
	}
}

func fieldsHelp(c logfile.Content) string {
	var lines []string
	for _, f := range logfile.FieldsOf(c) {
		need := "needed"
		if f.Optional {
			need = "optional"
		}
		lines = append(lines, strings.TrimRight(fmt.Sprintf("  %-11s %-9s %s", f.Name, need, strings.Join(f.Units, ", ")), " "))
	}
	return strings.Join(lines, "\n")
}

// byField is a flag that repeats as FIELD=TEXT. A heading may hold commas, so it is never split on them.
type byField map[string]string

func (byField) String() string { return "" }
func (byField) Type() string   { return "FIELD=TEXT" }
func (b byField) Set(text string) error {
	field, value, ok := strings.Cut(text, "=")
	if !ok {
		return errors.New("it is a field, an equals sign and the rest, such as t=ms")
	}
	b[strings.ToLower(strings.TrimSpace(field))] = strings.TrimSpace(value)
	return nil
}

type frequencies []float64

func (*frequencies) String() string { return "" }
func (*frequencies) Type() string   { return "MHZ,..." }
func (f *frequencies) Set(text string) (err error) {
	*f, err = logfile.ParseFrequencies(text)
	return err
}

// offerFlag adds to an error the flag that would settle it, after replacing pairs of old and new in that.
func offerFlag(err error, respell ...string) error {
	if d, ok := errors.AsType[*logfile.AmbiguityError](err); ok {
		return fmt.Errorf("%w\nThis can be settled with %s", err, strings.NewReplacer(respell...).Replace(d.Flag))
	}
	return err
}

// previewFile says how a file would be read, and prints its start as an exchange file.
func previewFile(cmd *cobra.Command, c logfile.Content, path string, o logfile.Options) error {
	p := logfile.LookFor(c, path, o)
	if p.Format != "" {
		say(cmd, "%s: format %s", path, p.Format)
	}
	for _, f := range p.Fields {
		if f.Column >= 0 {
			say(cmd, "  %-11s column %d, %q %s", f.Name, f.Column+1, p.Header[f.Column], f.Unit)
		}
	}
	if p.Problem != nil {
		return p.Problem
	}
	warn(cmd, p.Warnings...)
	switch c {
	case logfile.OfNodes:
		return logfile.WriteNodes(cmd.OutOrStdout(), p.Nodes)
	case logfile.OfTruth:
		return logfile.WriteTruth(cmd.OutOrStdout(), site.NewTruth(p.Positions), p.Clock)
	}
	w := logfile.NewReadingWriter(cmd.OutOrStdout(), p.Clock, logfile.NeedsExtraColumns(p.Readings))
	return errors.Join(w.Write(p.Readings), w.Flush())
}

// inputFile is a file of nodes or truth, and the flags that say how to read it.
type inputFile struct {
	content logfile.Content
	options logfile.Options
	preview bool
}

func (f *inputFile) declare(cmd *cobra.Command, c logfile.Content) {
	f.content = c
	fileFlags(cmd, &f.options, c)
	cmd.Flags().BoolVar(&f.preview, "preview", false, "print the first rows of the file of "+string(c)+" as they would be read, and change nothing")
}

// show is previewFile, for a command that has been given --preview.
func (f *inputFile) show(cmd *cobra.Command, path string) error {
	if err := f.options.ValidateFor(f.content); err != nil {
		return wrongCall("%w", err)
	}
	return offerFlag(previewFile(cmd, f.content, path, f.options))
}

// readInput reads a file with logfile.ReadNodes or ReadTruth, and prints its warnings.
func readInput[T any](cmd *cobra.Command, f *inputFile, path string, read func(string, logfile.Options) (T, logfile.Summary, error)) (all T, err error) {
	if err := f.options.ValidateFor(f.content); err != nil {
		return all, wrongCall("%w", err)
	}
	all, summary, err := read(path, f.options)
	if err == nil {
		warn(cmd, summary.Warnings...)
	}
	return all, offerFlag(err)
}
