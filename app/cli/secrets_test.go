package cli

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestARefusedReaderURLKeepsItsSecret(t *testing.T) {
	const secret = "Sesame4711Sesame"
	project := filepath.Join(t.TempDir(), "room.shadowfix")
	run := func(args ...string) (int, string) {
		var said strings.Builder
		return Run(t.Context(), args, &said, &said, nil), said.String()
	}
	if _, said := run("readers", "add", project, "mqtt://127.0.0.1:1/readers/#?name=east&password="+secret); said != "mqtt://127.0.0.1:1/readers/#?name=east\n" {
		t.Errorf("it was saved as %s", said)
	}
	for _, address := range []string{
		"impinj://127.0.0.1:1?password=*", "mqtt://127.0.0.1:1/in?password=*", "find3://127.0.0.1:1?Token=*", "find3://127.0.0.1:1/*",
		"find3://*@127.0.0.1:1", "find3://127.0.0.1:1?*", "find3://127.0.0.1:1?token=%*", "find3://127.0.0.1:1?family=a;token=*",
		"llrp://127.0.0.1:1/*", "impinj:root:*@127.0.0.1:1", "impinj://root:1/*@127.0.0.1:1", "mqtt://ann:1#*@127.0.0.1:1", "https://root:*@127.0.0.1:1",
	} {
		address = strings.Replace(address, "*", secret, 1)
		calls := [][]string{{"readers", "add", project, address}, {"readers", "test", project, address}, {"record", project, "walk", "--role", "run", "--reader", address}}
		for _, args := range calls {
			if status, said := run(args...); status != 2 || strings.Contains(said, secret) {
				t.Errorf("%q gives status %d and says %s", args, status, said)
			}
		}
	}
	for _, address := range []string{"impinj://root:" + secret + "@127.0.0.1:1", "find3://127.0.0.1:1/" + secret} {
		for _, args := range [][]string{{"readers", "test", address}, {"readers", "add", project, "sim:mesh", address}} {
			if status, said := run(args...); status == 0 || strings.Contains(said, secret) {
				t.Errorf("%q gives status %d and says %s", args, status, said)
			}
		}
	}
}
