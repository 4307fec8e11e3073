package acceptance

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

const smallDiskBytes = 12 << 20

// smallDisk runs the test again in a mount namespace of its own, where it
// returns a folder on a small tmpfs. In the first run it returns nothing.
func smallDisk(t *testing.T) (folder string) {
	if os.Getenv("SHADOWFIX_NAMESPACE") != "" {
		folder = t.TempDir()
		if err := syscall.Mount("tmpfs", folder, "tmpfs", 0, fmt.Sprint("size=", smallDiskBytes)); err != nil {
			t.Skip("no tmpfs can be mounted:", err)
		}
		t.Cleanup(func() { _ = syscall.Unmount(folder, syscall.MNT_DETACH) })
		return folder
	}
	again := exec.Command(os.Args[0], "-test.v", "-test.run", "^"+t.Name()+"$")
	again.Env = append(os.Environ(), "SHADOWFIX_NAMESPACE=1")
	again.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNS,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}}, GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
	switch out, err := again.CombinedOutput(); {
	case again.ProcessState == nil || strings.Contains(string(out), "--- SKIP"):
		t.Skipf("there are no namespaces here: %v %s", err, out)
	case err != nil:
		t.Fatalf("%s", out)
	}
	return ""
}

func freeOn(t *testing.T, folder string) int64 {
	var disk syscall.Statfs_t
	check(t, syscall.Statfs(folder, &disk))
	return int64(disk.Bavail) * disk.Bsize
}

// fill leaves about that many bytes free.
func fill(t *testing.T, folder string, leave int64) {
	filler := filepath.Join(folder, "filler")
	_ = os.Remove(filler)
	check(t, os.WriteFile(filler, make([]byte, max(freeOn(t, folder)-leave, 0)), 0o600))
}

func TestAFailedImportGivesItsSpaceBack(t *testing.T) {
	disk := smallDisk(t)
	if disk == "" {
		return
	}
	r, proj := newRoom(t, "corner", 900), filepath.Join(disk, "room.shadowfix")
	run(t, "copy", r.project, proj)
	for _, leave := range []int64{0, 20 << 10, 150 << 10, 1 << 20, 5 << 19, 4 << 20} {
		fill(t, disk, leave)
		status, _, stderr := call(t, "import", proj, "walk", r.file("run.csv"), "--role", "run", "--truth", r.file("run-truth.csv"))
		if lost := leave - freeOn(t, disk); status != 1 || !strings.Contains(stderr, "the disk is full") || lost > 8<<10 {
			t.Errorf("with %d bytes free: status %d, %d bytes are lost: %s", leave, status, lost, stderr)
		}
		run(t, "check", proj)
	}
}

func TestOnAFullDiskAProjectIsListedCopiedAndMadeSmaller(t *testing.T) {
	disk := smallDisk(t)
	if disk == "" {
		return
	}
	r, proj := newRoom(t, "corner", 200).withRun(t), filepath.Join(disk, "room.shadowfix")
	run(t, "import", r.project, "last", r.file("run.csv"), "--role", "run")
	run(t, "copy", r.project, proj)
	if status, _, stderr := call(t, "record", proj, "filling", "--reader", "sim:corner?speed=max", "--role", "run", "--for", "1h"); status != 1 || !strings.Contains(stderr, "the disk is full") {
		t.Fatalf("status %d: %s", status, stderr)
	}
	want := run(t, "export", r.project, "last")
	for i, shrink := range [][]string{{"delete", proj, "walk"}, {"trim", proj, "filling", "--from", "200s"}, {"delete", proj, "filling"}} {
		if i != 1 {
			run(t, "site", proj, "--area", "0,0,5,5") // which leaves it closed in the usual way
		}
		fill(t, disk, 0)
		elsewhere := r.file(fmt.Sprint("copy", i))
		run(t, "copy", proj, elsewhere)
		if !strings.Contains(run(t, "recordings", proj), shrink[2]) || run(t, "export", elsewhere, "last") != want {
			t.Error("the project is not as it was")
		}
		run(t, append([]string{"recordings"}, shrink...)...)
		if free := freeOn(t, disk); free < 100<<10 {
			t.Errorf("%v freed %d bytes", shrink, free)
		}
		run(t, "check", proj)
	}
	if run(t, "export", proj, "last") != want {
		t.Error("the other recording has changed")
	}
}

func TestAFailedImportShrinksBackUnderAFileSizeLimit(t *testing.T) {
	r := newRoom(t, "corner", 900)
	before, err := os.Stat(r.project)
	check(t, err)
	for _, more := range []int64{100 << 10, 1 << 20, 2 << 20} {
		cmd := child("import", r.project, "walk", r.file("run.csv"), "--role", "run")
		cmd.Env = append(cmd.Env, fmt.Sprint("SHADOWFIX_DISK=", before.Size()+more))
		out, err := cmd.CombinedOutput()
		after, _ := os.Stat(r.project)
		if beside, _ := filepath.Glob(r.project + "?*"); err == nil || after.Size() > before.Size()+8<<10 || len(beside) > 0 {
			t.Errorf("it grew from %d to %d bytes, with %v: %s", before.Size(), after.Size(), beside, out)
		}
	}
}

func TestAnotherUsersReadLeavesNothingInTheOwnersWay(t *testing.T) {
	if os.Getuid() != 0 {
		t.Skip("only root can act as two users")
	}
	const owner, other = 60001, 60002
	r := newRoom(t, "sparse", 1)
	check(t, errors.Join(os.Chmod(filepath.Dir(r.dir), 0o755), os.Chmod(r.dir, 0o777), os.Chown(r.project, owner, owner)))
	as := func(user int, args ...string) {
		t.Helper()
		cmd := child(args...)
		cmd.Env = append(cmd.Env, fmt.Sprint("SHADOWFIX_USER=", user))
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v: %s", args[0], err, out)
		}
	}
	for _, mode := range []os.FileMode{0o644, 0o666} {
		check(t, os.Chmod(r.project, mode))
		as(other, "export", r.project, "empty")
		if beside, _ := filepath.Glob(r.project + "?*"); len(beside) > 0 {
			t.Errorf("the read left %v", beside)
		}
	}
	// As another program's read leaves them.
	for _, ending := range []string{"-wal", "-shm"} {
		check(t, errors.Join(os.WriteFile(r.project+ending, nil, 0o644), os.Chown(r.project+ending, other, other)))
	}
	as(owner, "recordings", "rename", r.project, "empty", "mine")
}
