package evaluation

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"slices"

	"shadowfix/internal/render/chart"
	"shadowfix/readers/logfile"
	"shadowfix/site"
)

// File is an export that has yet to be written. Its name may hold a user's
// text, and must be made safe for the file system.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// FigureFiles returns each figure in each format.
func FigureFiles(figures []chart.Figure) []File {
	var files []File
	for _, f := range figures {
		for _, format := range chart.Formats {
			files = append(files, File{f.Name + "." + format, func(w io.Writer) error { return f.Write(w, format) }})
		}
	}
	return files
}

// Files returns every table, figure and track in every format. With several
// runs, the name of each run's own files starts with the run's.
func (s *Study) Files() []File {
	scores := s.Table()
	files := []File{
		{"scores.csv", scores.WriteCSV}, {"scores.json", scores.WriteJSON}, {"scores.tex", s.WriteLaTeX},
		{"errors.csv", func(w io.Writer) error { return s.ErrorTable().WriteCSV(w) }},
	}
	if differences := s.Differences(); len(differences.Rows) > 0 {
		files = append(files, File{"differences.csv", differences.WriteCSV}, File{"differences.json", differences.WriteJSON})
	}
	files = append(files, FigureFiles(s.Figures())...)
	for _, e := range s.Runs {
		for _, f := range e.trackFiles() {
			if len(s.Runs) > 1 {
				f.Name = e.filePrefix() + f.Name
			}
			files = append(files, f)
		}
	}
	return files
}

func (e *Evaluation) trackFiles() []File {
	truth := map[string][]site.TruthRow{}
	for _, path := range e.Truth.Paths() {
		truth[path[0].Target] = path
	}
	files := tumFiles("truth", truth)
	for _, entry := range e.Entries {
		files = append(files, File{"tracks-" + entry.Name + ".csv", func(w io.Writer) error { return e.writeTrack(w, entry) }})
		files = append(files, tumFiles("path-"+entry.Name, pairedPaths(entry))...)
	}
	return files
}

// WriteLaTeX writes Tables one after another.
func (s *Study) WriteLaTeX(w io.Writer) error {
	for _, t := range s.Tables() {
		if err := t.WriteLaTeX(w); err != nil {
			return err
		}
		if _, err := fmt.Fprintln(w); err != nil {
			return err
		}
	}
	return nil
}

func (e *Evaluation) writeTrack(w io.Writer, entry *Entry) error {
	out := logfile.NewTrackWriter(w, e.Clock)
	for _, u := range entry.Track {
		if err := out.Write(u); err != nil {
			return err
		}
	}
	return out.Flush()
}

// pairedPaths returns the estimates assigned to each true person. evo follows
// one body in a file, so each of these can be held against that person's truth.
func pairedPaths(entry *Entry) map[string][]site.TruthRow {
	paths := map[string][]site.TruthRow{}
	for _, f := range entry.Alignment.Frames {
		for _, p := range f.Pairs {
			paths[p.Truth.Target] = append(paths[p.Truth.Target], site.TruthRow{T: f.T, Point: p.Estimate.Point})
		}
	}
	return paths
}

func tumFiles(prefix string, paths map[string][]site.TruthRow) []File {
	var files []File
	for _, target := range slices.Sorted(maps.Keys(paths)) {
		files = append(files, File{prefix + "-" + target + ".tum", func(w io.Writer) error { return writeTUM(w, paths[target]) }})
	}
	return files
}

// writeTUM writes "t x y z qx qy qz qw", on the floor and with no rotation.
func writeTUM(w io.Writer, path []site.TruthRow) error {
	out := bufio.NewWriter(w)
	for _, row := range path {
		if row.Known() {
			fmt.Fprintf(out, "%.6f %.6f %.6f 0 0 0 0 1\n", row.T, row.X, row.Y)
		}
	}
	return out.Flush()
}
