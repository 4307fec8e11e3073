package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/site"
)

// arguments checks a call against the names of its arguments. A last name that
// ends in "..." may repeat, and one in brackets may be left out.
func arguments(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < len(names) && !strings.HasPrefix(names[len(args)], "[") {
			return fmt.Errorf("%s is missing from: %s", strings.TrimSuffix(names[len(args)], "..."), cmd.UseLine())
		}
		if len(args) > len(names) && (len(names) == 0 || !strings.Contains(names[len(names)-1], "...")) {
			return fmt.Errorf("%q is one argument too many for: %s", args[len(names)], cmd.UseLine())
		}
		return nil
	}
}

// withProject runs work on a project opened by Open, OpenToRead or OpenOrCreate.
func withProject(open func(string) (*project.Project, error), path string, work func(*project.Project) error) error {
	p, err := open(path)
	if errors.Is(err, fs.ErrNotExist) && !strings.HasPrefix(err.Error(), "cannot create") {
		return fmt.Errorf("there is no project %s; 'shadowfix site %s --nodes FILE' creates it", path, path)
	}
	if err != nil {
		return err
	}
	return errors.Join(work(p), p.Close())
}

// withRecording runs work on the recording args[1] of the project args[0].
func withRecording(open func(string) (*project.Project, error), args []string, work func(*project.Project, project.Recording) error) error {
	return withProject(open, args[0], func(p *project.Project) error {
		r, err := p.Recording(args[1])
		if err != nil {
			return err
		}
		return work(p, r)
	})
}

// completeRecording completes the arguments PROJECT NAME.
func completeRecording(_ *cobra.Command, args []string, _ string) (names []string, _ cobra.ShellCompDirective) {
	if len(args) != 1 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	_ = withProject(project.OpenToRead, args[0], func(p *project.Project) error { // a fault leaves nothing to offer
		all, err := p.Recordings()
		for _, r := range all {
			names = append(names, r.Name+"\t"+string(r.Role))
		}
		return err
	})
	return names, cobra.ShellCompDirectiveNoFileComp
}

// complete offers values for a flag.
func complete(cmd *cobra.Command, flag string, values ...string) {
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)) // fails only on a misspelt flag
}

// require makes flags compulsory.
func require(cmd *cobra.Command, flags ...string) {
	for _, flag := range flags {
		_ = cmd.MarkFlagRequired(flag) // fails only on a misspelt flag
	}
}

// choice is a flag that takes one of a few words.
type choice[T ~string] struct {
	value   *T
	allowed []string
}

// choiceFlag adds a flag that takes one of the allowed values. Its default is what value holds.
func choiceFlag[T ~string](cmd *cobra.Command, value *T, name string, allowed []T, help string) {
	c := choice[T]{value: value}
	for _, a := range allowed {
		c.allowed = append(c.allowed, string(a))
	}
	cmd.Flags().Var(c, name, help)
	complete(cmd, name, c.allowed...)
}

func (c choice[T]) String() string { return string(*c.value) }
func (c choice[T]) Type() string   { return strings.Join(c.allowed, "|") }
func (c choice[T]) Set(text string) error {
	i := slices.IndexFunc(c.allowed, func(a string) bool { return strings.EqualFold(a, text) })
	if i < 0 {
		return fmt.Errorf("it is one of %s", strings.Join(c.allowed, ", "))
	}
	*c.value = T(c.allowed[i])
	return nil
}

// seconds is a flag that takes 30s, 5m or a plain number of seconds.
type seconds float64

func (s *seconds) String() string { return strconv.FormatFloat(float64(*s), 'f', -1, 64) }
func (s *seconds) Type() string   { return "duration" }
func (s *seconds) Set(text string) error {
	value, err := strconv.ParseFloat(text, 64)
	if d, durationErr := time.ParseDuration(text); durationErr == nil {
		value, err = d.Seconds(), nil
	}
	if err != nil || !(value >= 0 && value < 1e9) {
		return errors.New("it is a time such as 30s, 5m or 1h30m")
	}
	*s = seconds(value)
	return nil
}

// numbers reads a flag's list of numbers, one for each name.
func numbers(flag, text string, names ...string) ([]float64, error) {
	parts := strings.Split(text, ",")
	values := make([]float64, len(parts))
	for i, part := range parts {
		var err error
		if values[i], err = strconv.ParseFloat(strings.TrimSpace(part), 64); err != nil || !site.Known(values[i]) || len(parts) != len(names) {
			return nil, wrongCall("--%s takes %s, with a point for decimals, not %q", flag, strings.Join(names, ","), text)
		}
	}
	return values, nil
}

// points reads the values of a flag that takes X,Y.
func points(flag string, texts []string) (all []site.Point, err error) {
	for _, text := range texts {
		xy, err := numbers(flag, text, "X", "Y")
		if err != nil {
			return nil, err
		}
		all = append(all, site.Point{X: xy[0], Y: xy[1]})
	}
	return all, nil
}

// trackFlags adds the flags that say how to track, other than --method.
func trackFlags(cmd *cobra.Command, o *project.TrackOptions) {
	flags := cmd.Flags()
	flags.StringArrayVar(&o.Settings, "set", nil, "set a parameter of the method, as `KEY=VALUE`; 'shadowfix methods' lists them")
	flags.Uint64Var(&o.Seed, "seed", project.DefaultSeed, "the same seed gives the same track")
	flags.BoolVar(&o.Smooth, "smooth", false, "use later readings too, for a better track after the fact")
	flags.StringVar(&o.Device, "device", "", "follow only the carried device with this `ID`")
	flags.StringVar(&o.Baseline, "baseline", "", "use the recording of this `NAME` as the empty room")
	flags.StringArrayVar(&o.Train, "train", nil, "train on the recording of this `NAME`, in place of all with that role; may repeat")
	flags.BoolVar(&o.NoTraining, "no-train", false, "use no training")
	cmd.MarkFlagsMutuallyExclusive("train", "no-train")
}

// completeMethods offers the methods' names for --method.
func completeMethods(cmd *cobra.Command) { complete(cmd, "method", methodNames()...) }

func methodNames() (names []string) {
	for _, m := range app.MethodsAndPresets() {
		names = append(names, m.Name+"\t"+m.Summary)
	}
	return names
}
