package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"shadowfix/app"
	"shadowfix/app/project"
	"shadowfix/internal/analysis/evaluation"
	"shadowfix/internal/analysis/sweep"
	"shadowfix/site"
)

// Subject is some recordings of one project.
type Subject struct {
	// Path is empty for the project that is open.
	Path string
	// Names are its recordings. None means all its runs that have truth.
	Names []string
}

// Request is a comparison on each of several recordings, with each of several seeds.
type Request struct {
	// Comparison.Files has, for each method from elsewhere, a file for each recording in turn.
	// Comparison.Replay holds for the first run alone.
	Comparison
	Subjects []Subject
	// Seeds, if there are any, replace that of the options.
	Seeds []uint64
	// Lenient lets a run without scores be replayed, and leaves it out of the rest.
	Lenient bool
}

// Study is a request that has been carried out.
type Study struct {
	*evaluation.Study
	// Parts has each recording with each seed, scored or not.
	Parts   []*Evaluation
	request Request
}

// WithLook returns a copy whose figures and tables are set in another way.
func (s *Study) WithLook(look evaluation.Look) *Study {
	whole, scores := *s, *s.Study
	whole.Study, scores.Look = &scores, look
	return &whole
}

// SubjectsOf reads the words that follow a project on a command line: its
// recordings, then perhaps another project's file and that one's recordings.
func SubjectsOf(p *project.Project, words []string) ([]Subject, error) {
	all, err := p.Recordings()
	subjects := []Subject{{}}
	for _, word := range words {
		last := &subjects[len(subjects)-1]
		info, statErr := os.Stat(word)
		if statErr != nil || info.IsDir() || slices.ContainsFunc(all, func(r project.Recording) bool { return r.Name == word }) {
			last.Names = append(last.Names, word)
			continue
		}
		subjects = append(subjects, Subject{Path: word})
		err = cmp.Or(err, within(p, word, func(other *project.Project) (err error) {
			all, err = other.Recordings()
			return err
		}))
	}
	return subjects, err
}

// within runs work on the project at path, or on p if path is empty.
func within(p *project.Project, path string, work func(*project.Project) error) error {
	if path == "" {
		return work(p)
	}
	other, err := project.OpenToRead(path)
	if err != nil {
		return err
	}
	return errors.Join(work(other), other.Close())
}

// mostSeeds bounds the tracks that a study holds in memory.
const mostSeeds = 100

// ParseSeeds reads seeds spelled as 3, as 1,2,5 or as 1:5.
func ParseSeeds(text string) (seeds []uint64, err error) {
	if seed, err := strconv.ParseUint(text, 0, 64); err == nil {
		return []uint64{seed}, nil
	}
	axis, err := sweep.ParseAxis("seed=" + text)
	for _, value := range axis.Values {
		seed, parseErr := strconv.ParseUint(value, 10, 64)
		seeds, err = append(seeds, seed), cmp.Or(err, parseErr)
	}
	if err != nil || len(seeds) > mostSeeds {
		return nil, fmt.Errorf("seeds are up to %d whole numbers, such as 3, 1,2,5 or 1:5", mostSeeds)
	}
	return seeds, nil
}

// Run carries out a request. It finds a wrong name or a lack of truth before it tracks anything.
func Run(ctx context.Context, p *project.Project, request Request, progress site.Progress) (*Study, error) {
	s := &Study{request: request}
	recordings, err := s.plan(p)
	if err != nil {
		return nil, err
	}
	total, done := recordings*len(s.request.Seeds), 0
	for _, subject := range s.request.Subjects {
		err := within(p, subject.Path, func(p *project.Project) error {
			for _, name := range subject.Names {
				for i, seed := range s.request.Seeds {
					part, err := s.part(ctx, p, name, seed, i > 0, done/len(s.request.Seeds), recordings, func(doing string, share float64) {
						progress.Report(doing, (float64(done)+share)/float64(total))
					})
					if err != nil {
						return err
					}
					part.path, part.Project = subject.Path, s.projectName(p, subject)
					s.Parts, done = append(s.Parts, part), done+1
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	runs := make([]*evaluation.Evaluation, len(s.Parts))
	for i, part := range s.Parts {
		runs[i] = part.Evaluation
	}
	s.Study = evaluation.NewStudy(runs...)
	return s, nil
}

// projectName is the project's own name, or its path if another of the study has that name.
func (s *Study) projectName(p *project.Project, subject Subject) string {
	if slices.ContainsFunc(s.Parts, func(e *Evaluation) bool { return e.Project == p.Name() && e.path != subject.Path }) {
		return p.Path()
	}
	return p.Name()
}

// plan spells out the request's seeds and recordings, and counts the latter.
func (s *Study) plan(p *project.Project) (recordings int, err error) {
	r := &s.request
	seeds := r.Seeds
	if r.Seeds, r.Subjects = nil, slices.Clone(r.Subjects); len(seeds) == 0 {
		seeds = []uint64{r.Options.Seed}
	}
	for _, seed := range seeds {
		if seed = cmp.Or(seed, project.DefaultSeed); !slices.Contains(r.Seeds, seed) {
			r.Seeds = append(r.Seeds, seed)
		}
	}
	type taken struct {
		file os.FileInfo
		name string
	}
	var seen []taken
	for i := range r.Subjects {
		subject := &r.Subjects[i]
		err := within(p, subject.Path, func(p *project.Project) error {
			runs, err := runsOf(p, subject.Names)
			file, _ := os.Stat(p.Path()) // one that is gone equals no other
			subject.Names = nil
			for _, run := range runs {
				if slices.ContainsFunc(seen, func(t taken) bool { return t.name == run.Name && os.SameFile(t.file, file) }) {
					return app.Mistake(fmt.Errorf("%q is named twice, and would count double", run.Name))
				}
				seen, subject.Names = append(seen, taken{file, run.Name}), append(subject.Names, run.Name)
				if !r.Lenient {
					truth, truthErr := truthFor(p, run, r.Options)
					err = cmp.Or(err, truthErr, scorable(run, truth))
				}
			}
			return err
		})
		if err != nil {
			return 0, err
		}
	}
	if len(seen) == 0 || len(r.Files)%len(seen) != 0 {
		return 0, app.Mistake(fmt.Errorf("there are %d recordings and %d files of tracks; give a file for each recording, in their order", len(seen), len(r.Files)))
	}
	return len(seen), nil
}

// runsOf returns the recordings named, or else all the runs that have truth.
func runsOf(p *project.Project, names []string) (runs []project.Recording, err error) {
	all, err := p.Recordings()
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		r, err := p.RecordingIn(all, name)
		if err != nil {
			return nil, err
		}
		runs = append(runs, r)
	}
	if len(runs) == 0 {
		runs = slices.DeleteFunc(all, func(r project.Recording) bool { return r.Role != site.Run || !r.HasTruth })
	}
	if len(runs) == 0 {
		return nil, fmt.Errorf("%s has no run with truth to score against; import one, or sweep a simulation of the site", p.Path())
	}
	return runs, nil
}

// part compares the methods on one of the study's recordings, with one seed.
func (s *Study) part(ctx context.Context, p *project.Project, name string, seed uint64, repeat bool, nth, of int, progress site.Progress) (*Evaluation, error) {
	r, err := p.Recording(name)
	if err != nil {
		return nil, err
	}
	c := s.request.Comparison
	c.Options.Seed, c.Replay, c.Files = seed, c.Replay && len(s.Parts) == 0, nil
	for files := range slices.Chunk(s.request.Files, of) {
		label, _ := splitTracks(files[0])
		_, path := splitTracks(files[nth])
		if label != filepath.Base(path) {
			path = label + "=" + path
		}
		c.Files = append(c.Files, path)
	}
	// The best method for the first recording is used for them all.
	if len(c.Methods)+len(c.Files) == 0 && len(s.Parts) > 0 {
		c.Methods = []string{s.Parts[0].jobs[0].entrant.spelling()}
	}
	var earlier *Evaluation
	if repeat {
		earlier = s.Parts[len(s.Parts)-1]
	}
	part, err := compare(ctx, p, r, c, earlier, progress)
	if err == nil && !s.request.Lenient {
		err = part.Err()
	}
	return part, err
}
