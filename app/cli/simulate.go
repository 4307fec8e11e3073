package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/assets/scenes"
	"shadowfix/readers/llrp/emulator"
	"shadowfix/readers/sim"
)

type simulateFlags struct {
	out        string
	duration   seconds
	people     int
	seed, room uint64
	show       bool
	llrp       string
	maker      emulator.Maker
}

func simulateCommand() *cobra.Command {
	f := simulateFlags{maker: emulator.Impinj}
	cmd := &cobra.Command{
		Use: "simulate [SCENE]", GroupID: groupProject, Args: arguments("[SCENE]"),
		Short: "Write exchange files of a simulated room, or serve it as an RFID reader",
		Long: "Simulate writes nodes.csv, baseline.csv, empty.csv, run.csv and run-truth.csv.\n" +
			"SCENE is a scene file or one of " + strings.Join(scenes.Names(), ", ") + ".\nWithout one it is the demo's gallery.\n\n" +
			"With --llrp it writes nothing, and plays a reader that speaks LLRP until Ctrl+C.\nThe scene starts over for each client.",
		Example: `  shadowfix simulate mesh --out mesh --for 2m --people 2
  shadowfix simulate gallery --show > my-room.toml
  shadowfix simulate --llrp 127.0.0.1:5084`,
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
	if cmd.Flags().Changed("maker") {
		return wrongCall("--maker goes with --llrp")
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
	return live.Emulate(ctx, scene, f.seed, f.llrp, f.maker, func(url string) {
		fmt.Fprintln(output(cmd), url)
		say(cmd, "Emulating an RFID reader. Ctrl+C stops it.")
	})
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
