package cli

import (
	"bufio"
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/assets/scenes"
	"shadowfix/readers"
	"shadowfix/readers/llrp/emulator"
	"shadowfix/readers/sim"
	"shadowfix/site"
)

type simulateFlags struct {
	out         string
	duration    seconds
	people      int
	seed, room  uint64
	show, steer bool
	llrp        string
	maker       emulator.Maker
}

func simulateCommand() *cobra.Command {
	f := simulateFlags{maker: emulator.Impinj}
	cmd := &cobra.Command{
		Use: "simulate [SCENE]", GroupID: groupProject, Args: arguments("[SCENE]"),
		Short: "Write exchange files of a simulated room, or serve it as an RFID reader",
		Long: "Simulate writes nodes.csv, baseline.csv, empty.csv, run.csv and run-truth.csv.\n" +
			"SCENE is a scene file or one of " + strings.Join(scenes.Names(), ", ") + ".\nWithout one it is the demo's gallery.\n\n" +
			"With --llrp it writes nothing, and plays a reader that speaks LLRP until Ctrl+C.\nThe scene starts over for each client. With --steer, Enter empties the room or\nlets its people in again, and X,Y has one person stand there.",
		Example: `  shadowfix simulate mesh --out mesh --for 2m --people 2
  shadowfix simulate gallery --show > my-room.toml
  shadowfix simulate --llrp 127.0.0.1:5084 --steer`,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, append(args, scenes.Demo)[0]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "simulated", "the `DIR` to write into, replacing files of the same names")
	flags.Var(&f.duration, "for", "the length of the run, in place of the scene's")
	flags.IntVar(&f.people, "people", 0, "this many people wander, in place of the scene's own")
	flags.Uint64Var(&f.seed, "seed", project.DefaultSeed, "decides the noise and where wanderers go")
	flags.Uint64Var(&f.room, "room", 0, "decides the room's multipath, in place of the scene's seed")
	flags.BoolVar(&f.show, "show", false, "print a built-in scene's file, to edit a copy of")
	flags.StringVar(&f.llrp, "llrp", "", "emulate an RFID reader at this `ADDRESS` on this computer")
	flags.BoolVar(&f.steer, "steer", false, "take directions for the emulator's people from standard input")
	choiceFlag(cmd, &f.maker, "maker", emulator.Makers, "whose extensions the emulator has; plain gives no phase")
	cmd.MarkFlagsMutuallyExclusive("llrp", "out", "show")
	return cmd
}

func (f *simulateFlags) run(cmd *cobra.Command, name string) error {
	if f.show {
		text, ok := scenes.Text(name)
		if !ok {
			return wrongCall("--show takes one of %s", strings.Join(scenes.Names(), ", "))
		}
		_, err := output(cmd).Write(text)
		return err
	}
	scene, err := f.scene(cmd, name)
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("llrp") {
		return f.emulate(cmd, scene)
	}
	if cmd.Flags().Changed("maker") || f.steer {
		return wrongCall("--maker and --steer go with --llrp")
	}
	names, err := project.Simulate(cmd.Context(), scene, f.seed, f.out, progress(cmd))
	if err != nil {
		return err
	}
	for _, name := range names {
		fmt.Fprintln(output(cmd), filepath.Join(f.out, name))
	}
	floor := scene.Layout().Floor()
	say(cmd, "Simulated. The area is %g,%g,%g,%g.", floor.Min.X, floor.Min.Y, floor.Max.X, floor.Max.Y)
	return nil
}

func (f *simulateFlags) emulate(cmd *cobra.Command, scene sim.Scene) error {
	ctx := cmd.Context()
	if f.duration > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, time.Duration(float64(f.duration)*float64(time.Second)))
		defer cancel()
	}
	return live.Emulate(ctx, scene, f.seed, f.llrp, f.maker, func(url string, room readers.Steerable) {
		fmt.Fprintln(output(cmd), url)
		if !f.steer {
			say(cmd, "Emulating an RFID reader. Ctrl+C stops it. With --steer you could empty its room for a baseline.")
			return
		}
		say(cmd, "Emulating an RFID reader. Ctrl+C stops it. %s", directions)
		// A read of standard input cannot be called off, so this ends with that input or with the program.
		go steer(cmd, room, scene.Layout())
	})
}

const directions = "Enter empties the room or lets its people in again, and X,Y has one person stand there."

// steer follows the directions on standard input, one a line.
func steer(cmd *cobra.Command, room readers.Steerable, layout site.Layout) {
	empty := false
	for lines := bufio.NewScanner(cmd.InOrStdin()); lines.Scan(); {
		var at site.Point
		line := strings.TrimSpace(lines.Text())
		// The newline stands for the end of the line, so that a third number is refused.
		_, err := fmt.Sscanf(strings.ReplaceAll(line, ",", " ")+"\n", "%g %g\n", &at.X, &at.Y)
		switch {
		case line == "empty", line == "" && !empty:
			room.Clear()
			empty = true
			say(cmd, "The room is empty.")
		case line == "people", line == "":
			room.Resume()
			empty = false
			say(cmd, "The scene's people are back.")
		case err != nil:
			say(cmd, directions)
		case !layout.OnFloor(at):
			say(cmd, "%g,%g is not on the floor.", at.X, at.Y)
		default:
			room.Walk(at)
			empty = false
			say(cmd, "One person goes to %g,%g and stays there.", at.X, at.Y)
		}
	}
}

func (f *simulateFlags) scene(cmd *cobra.Command, name string) (sim.Scene, error) {
	scene, err := sim.Load(name)
	if err != nil {
		return scene, err
	}
	if f.people < 0 || f.people > sim.MaxPeople {
		return scene, wrongCall("--people must be from 0 to %d", sim.MaxPeople)
	}
	if cmd.Flags().Changed("people") {
		scene = scene.WithWanderers(f.people)
	}
	if cmd.Flags().Changed("room") {
		scene.Seed = f.room
	}
	if f.duration > 0 {
		scene.Duration = float64(f.duration)
	}
	return scene, scene.Validate()
}
