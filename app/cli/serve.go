package cli

import (
	"cmp"
	"log/slog"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"shadowfix/app/live"
	"shadowfix/app/project"
	"shadowfix/app/serve"
)

// off is the value that turns a flag with a default off.
const off = "off"

func serveCommand() *cobra.Command {
	var o serve.Options
	var save bool
	cmd := &cobra.Command{
		Use: "serve PROJECT [--reader URL...] [--broker URL]", GroupID: groupVenue, Args: arguments("PROJECT", "[URL...]"),
		Short: "Run one room with no window: track, alert, store visitors, serve a live page, publish to MQTT",
		Long: "Serve tracks the room until Ctrl+C, keeps its visitors in the project, raises its alerts, serves\n" +
			"a live page for browsers, and with --broker publishes positions and counts.\n" +
			"Without --reader, --method, --broker or --room it uses\n" +
			"the project's own, as set in the window or by --save.\n\n" +
			"The broker's password can come from SHADOWFIX_MQTT_USERNAME and SHADOWFIX_MQTT_PASSWORD.\n" +
			"Listening beyond this computer needs a token in SHADOWFIX_TOKEN.",
		Example: `  shadowfix serve hall.shadowfix --reader llrp://192.168.1.20 --broker mqtt://localhost --room "Main hall"
  shadowfix serve hall.shadowfix --save --broker mqtt://localhost --method rti`,
		RunE: func(cmd *cobra.Command, args []string) error {
			o.Readers, o.ListenIfFree = append(o.Readers, args[1:]...), !cmd.Flags().Changed("listen")
			o.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
			return withProject(project.Open, args[0], func(p *project.Project) error { return serveProject(cmd, p, o, save) })
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&o.Readers, "reader", nil, "a reader's `URL`; may repeat")
	flags.StringVar(&o.Publish.Broker, "broker", "", "publish to this `URL`: mqtt://HOST[/PREFIX], mqtts://..., or off")
	flags.StringVar(&o.Publish.Room, "room", "", "the room's `NAME` in the venue (default: the project's)")
	flags.StringVar(&o.Publish.Discovery, "discovery", serve.DefaultDiscovery, "Home Assistant's discovery `PREFIX`, or off")
	flags.StringVar(&o.Listen, "listen", serve.DefaultListen, "the `ADDRESS` for the live page, /health and /metrics, or off")
	flags.StringVar(&o.Track.Method, "method", "", "the method's `NAME`")
	flags.BoolVar(&save, "save", false, "serve nothing, and keep the broker, room, discovery and method in the project")
	cmd.MarkFlagsMutuallyExclusive("save", "reader")
	cmd.MarkFlagsMutuallyExclusive("save", "listen")
	completeMethods(cmd)
	trackFlags(cmd, &o.Track)
	// There is no hindsight in a live room.
	_ = flags.MarkHidden("smooth") // fails only on a misspelt flag
	return cmd
}

// serveProject takes from the project whatever the flags leave open.
func serveProject(cmd *cobra.Command, p *project.Project, o serve.Options, save bool) error {
	method, err := live.SavedMethod.Get(p)
	if err != nil {
		return err
	}
	if !changed(cmd, "method", "set", "seed", "device", "baseline", "train", "no-train") {
		o.Track = method
	}
	sharing, err := serve.Sharing(p)
	if err != nil {
		return err
	}
	o.Publish.Broker, o.Publish.Room = cmp.Or(o.Publish.Broker, sharing.Broker), cmp.Or(o.Publish.Room, sharing.Room)
	if !changed(cmd, "discovery") {
		o.Publish.Discovery = sharing.Discovery
	}
	for _, value := range []*string{&o.Listen, &o.Publish.Broker, &o.Publish.Discovery} {
		if *value == off {
			*value = ""
		}
	}
	if save && len(o.Readers) > 0 {
		return wrongCall("--save takes no reader; 'shadowfix readers' keeps those")
	}
	if save {
		return serve.Save(p, o.Publish, o.Track)
	}
	if os.Getenv("GOGC") == "" {
		// A small box has less memory to spare than time.
		defer debug.SetGCPercent(debug.SetGCPercent(40))
	}
	return serve.Run(cmd.Context(), p, o)
}
