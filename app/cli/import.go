package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"shadowfix/app/project"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

func importCommand() *cobra.Command {
	var in project.Import
	var preview bool
	cmd := &cobra.Command{
		Use: "import PROJECT NAME FILE... --role ROLE", GroupID: groupProject, Args: arguments("PROJECT", "NAME", "FILE..."),
		Short: "Add a recording from files",
		Long: "Import adds the readings in the files as one recording. It is stored whole or not at all.\n\n" +
			"It recognises exchange CSV, Impinj ItemTest exports, sllurp logs, listen-node text, ESP32 CSI\n" +
			"logs and Bluetooth logs, also in gzip files and xlsx workbooks. For any other table, say\n" +
			"which column holds each field, and in which unit:\n\n" + fieldsHelp(),
		Example: `  shadowfix import room.shadowfix empty baseline.csv --role baseline
  shadowfix import room.shadowfix walk walk.csv.gz --role run --truth walk-truth.csv
  shadowfix import room.shadowfix door door.xlsx --role run --preview \
      --column t=When --unit t=ms --column tx=2 --column rssi=Level --value rx=door`,
		RunE: func(cmd *cobra.Command, args []string) error {
			in.Name, in.Files = args[1], args[2:]
			if strings.EqualFold(in.Options.Format, "csv") {
				in.Options.Format = "" // which kind of CSV shows in the file
			}
			if err := in.Options.Validate(); err != nil {
				return wrongCall("%w", err)
			}
			if preview {
				return offerFlag(previewFiles(cmd, in))
			}
			return withProject(project.Open, args[0], func(p *project.Project) error {
				done, err := p.Import(cmd.Context(), in, progress(cmd))
				if err != nil {
					return offerFlag(err)
				}
				warn(cmd, done.Warnings...)
				describeRecording(cmd, done.Recording)
				return nil
			})
		},
	}
	choiceFlag(cmd, &in.Role, "role", site.Roles, "what the recording is for")
	cmd.Flags().StringVar(&in.Truth, "truth", "", "`FILE` of where people really were, with columns t,target,x,y")
	cmd.Flags().StringVar(&in.Odometry, "odometry", "", "`FILE` of a carried device's steps, with columns t,distance,turn")
	cmd.Flags().BoolVar(&preview, "preview", false, "print the first readings as they would be read, and import nothing")
	fileFlags(cmd, &in.Options)
	require(cmd, "role")
	return cmd
}

func fileFlags(cmd *cobra.Command, o *logfile.Options) {
	o.Columns, o.Units, o.Values = map[string]string{}, map[string]string{}, map[string]string{}
	flags := cmd.Flags()
	flags.StringVar(&o.Format, "format", "", "the files' `FORMAT`, if it is not recognised: "+strings.Join(logfile.Formats, ", "))
	complete(cmd, "format", logfile.Formats...)
	flags.Var(byField(o.Columns), "column", "take a field from the column of a heading or number, as `FIELD=COLUMN`; may repeat")
	flags.Var(byField(o.Units), "unit", "name the unit of a field's column, as `FIELD=UNIT`; may repeat")
	flags.Var(byField(o.Values), "value", "give every reading one value, as `FIELD=VALUE`, where {file} is the file's name; may repeat")
	choiceFlag(cmd, &o.Decimal, "decimal", []string{"point", "comma"}, "the decimal mark, where a number such as 1,234 leaves it open")
	choiceFlag(cmd, &o.Dates, "dates", []string{"dmy", "mdy"}, "the order of a date such as 01/02/2024")
	flags.StringVar(&o.Zone, "time-zone", "", "the `ZONE` of times that name none, such as Europe/Rome or +02:00 (default UTC)")
	flags.StringVar(&o.Sheet, "sheet", "", "the `NAME` of a workbook's sheet")
	flags.IntVar(&o.Radios, "radios", 0, "how many radios a listen node heard, if its lines do not show")
	flags.Var((*frequencies)(&o.Frequencies), "frequencies", "a `LIST` of the MHz of channel 1, 2 and so on, such as a reader's hop table")

	var fields, units []string
	for _, f := range logfile.Fields() {
		fields = append(fields, f.Name+"=")
		for _, unit := range f.Units {
			units = append(units, f.Name+"="+unit)
		}
	}
	complete(cmd, "column", fields...)
	complete(cmd, "unit", units...)
}

func fieldsHelp() string {
	var lines []string
	for _, f := range logfile.Fields() {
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

// offerFlag adds to an error the flag that would settle it.
func offerFlag(err error) error {
	if d, ok := errors.AsType[*logfile.AmbiguityError](err); ok {
		return fmt.Errorf("%w\nThis can be settled with %s", err, d.Flag)
	}
	return err
}

func previewFiles(cmd *cobra.Command, in project.Import) error {
	for _, path := range in.Files {
		p := logfile.Look(path, in.Options)
		if p.Format != "" {
			say(cmd, "%s: format %s", path, p.Format)
		}
		for _, f := range p.Fields {
			if f.Column >= 0 && f.Column < len(p.Header) {
				say(cmd, "  %-11s column %d, %q %s", f.Name, f.Column+1, p.Header[f.Column], f.Unit)
			}
		}
		if p.Problem != nil {
			return p.Problem
		}
		warn(cmd, p.Warnings...)
		w := logfile.NewReadingWriter(cmd.OutOrStdout(), p.Clock, logfile.NeedsExtraColumns(p.Readings))
		if err := errors.Join(w.Write(p.Readings), w.Flush()); err != nil {
			return err
		}
	}
	return nil
}
