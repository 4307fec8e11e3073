package cli

import (
	"errors"
	"maps"
	"os"
	"slices"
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
			"It recognises the formats that --format lists, also in gzip files and xlsx workbooks. For any\n" +
			"other table, say which column holds each field, and in which unit:\n\n" + fieldsHelp(logfile.OfReadings) + "\n\n" +
			"The fields x, y and target are those of --truth. Its time is truth.t, and its date truth.date.",
		Example: `  shadowfix import room.shadowfix empty baseline.csv --role baseline
  shadowfix import room.shadowfix walk walk.csv.gz --role run --truth walk-truth.csv
  shadowfix import room.shadowfix door door.xlsx --role run --preview \
      --column t=When --unit t=ms --column tx=2 --column rssi=Level --value rx=door
  shadowfix import room.shadowfix lab events.jsonl --role run --truth uwb.csv \
      --column truth.t=Clock --column x=East --column y=North --unit x=cm`,
		RunE: func(cmd *cobra.Command, args []string) error {
			in.Name, in.Files = args[1], args[2:]
			if strings.EqualFold(in.Options.Format, "csv") {
				in.Options.Format = "" // which kind of CSV shows in the file
			}
			if in.Truth != "" {
				moveTruthOptions(&in)
			}
			if err := in.Validate(); err != nil {
				return wrongCall("%w", err)
			}
			if preview {
				return previewImport(cmd, in)
			}
			return withProject(openFor(in.Role), args[0], func(p *project.Project) error {
				done, err := p.Import(cmd.Context(), in, progress(cmd))
				if err != nil {
					return offerImportFlag(err)
				}
				warn(cmd, done.Warnings...)
				describeRecording(cmd, done.Recording)
				return nil
			})
		},
	}
	choiceFlag(cmd, &in.Role, "role", site.Roles, "what the recording is for")
	cmd.Flags().StringVar(&in.Truth, "truth", "", "`FILE` of where people really were, with columns t,target,x,y or from a motion capture system")
	cmd.Flags().StringVar(&in.Odometry, "odometry", "", "`FILE` of a carried device's steps, with columns t,distance,turn")
	cmd.Flags().BoolVar(&preview, "preview", false, "print the first readings and truth as they would be read, and import nothing")
	fileFlags(cmd, &in.Options, logfile.OfReadings, logfile.OfTruth)
	require(cmd, "role")
	return cmd
}

// truthPrefix marks a field as the truth's, where readings have one of that name too.
const truthPrefix = "truth."

// moveTruthOptions takes out of the options of the readings what can only be meant for the truth.
func moveTruthOptions(in *project.Import) {
	from, to := &in.Options, &in.TruthOptions
	to.Only, from.Only = from.Only, nil
	if !slices.Contains(logfile.Formats, from.Format) && slices.Contains(logfile.FormatsOf(logfile.OfTruth), from.Format) {
		to.Format, from.Format = from.Format, ""
	}
	move := func(all map[string]string) map[string]string {
		moved := map[string]string{}
		maps.DeleteFunc(all, func(field, text string) bool {
			name, marked := strings.CutPrefix(field, truthPrefix)
			if marked = marked || name == "x" || name == "y" || name == "target"; marked {
				moved[name] = text
			}
			return marked
		})
		return moved
	}
	to.Columns, to.Units, to.Values = move(from.Columns), move(from.Units), move(from.Values)

	// A heading of times that the truth has, and needs, is its own too; and only its own if the readings lack it.
	heading := from.Columns["t"]
	if _, given := to.Columns["t"]; given || heading == "" {
		return
	}
	inTruth, truthHasTimes := findHeading(logfile.OfTruth, in.Truth, *to, heading)
	inReadings, _ := findHeading(logfile.OfReadings, in.Files[0], *from, heading)
	if !inTruth || inReadings && truthHasTimes {
		return
	}
	to.Columns["t"] = heading
	if unit := from.Units["t"]; unit != "" && to.Units["t"] == "" {
		to.Units["t"] = unit
	}
	if !inReadings {
		delete(from.Columns, "t")
		delete(from.Units, "t")
	}
}

// findHeading reports whether a file has a column of that heading, and whether
// it has times without being told. A pipe, which can be read only once, is not
// looked at, and gets true for both.
func findHeading(c logfile.Content, path string, o logfile.Options, heading string) (found, hasTimes bool) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return true, true
	}
	o.Columns = maps.Clone(o.Columns)
	delete(o.Columns, "t")
	p := logfile.LookFor(c, path, o)
	return slices.ContainsFunc(p.Header, func(h string) bool { return strings.EqualFold(h, heading) }), p.Fields == nil || p.Fields[0].Column >= 0
}

// offerImportFlag is offerFlag, with the truth's fields spelled as import takes them.
func offerImportFlag(err error) error {
	if _, ofTruth := errors.AsType[project.TruthError](err); !ofTruth {
		return offerFlag(err)
	}
	return offerFlag(err, " t=", " "+truthPrefix+"t=", " date=", " "+truthPrefix+"date=")
}

func previewImport(cmd *cobra.Command, in project.Import) error {
	for _, path := range in.Files {
		if err := previewFile(cmd, logfile.OfReadings, path, in.Options); err != nil {
			return offerFlag(err)
		}
	}
	if in.Truth == "" {
		return nil
	}
	if err := previewFile(cmd, logfile.OfTruth, in.Truth, in.OptionsOfTruth()); err != nil {
		return offerImportFlag(project.TruthError{Err: err})
	}
	return nil
}
