package wifi

import (
	"context"
	"os/exec"
	"syscall"
	"time"
	"unsafe"

	"shadowfix/readers"
)

var (
	wlan           = syscall.NewLazyDLL(systemFile("wlanapi.dll"))
	openHandle     = wlan.NewProc("WlanOpenHandle")
	closeHandle    = wlan.NewProc("WlanCloseHandle")
	enumInterfaces = wlan.NewProc("WlanEnumInterfaces")
	startScan      = wlan.NewProc("WlanScan")
	freeMemory     = wlan.NewProc("WlanFreeMemory")
)

func systemFile(name string) string {
	root, _ := syscall.Getenv("SystemRoot")
	return root + `\System32\` + name
}

// interfaceList is WLAN_INTERFACE_INFO_LIST, and interfaceInfo WLAN_INTERFACE_INFO.
type (
	interfaceList struct {
		count, index uint32
		first        interfaceInfo
	}
	interfaceInfo struct {
		guid        syscall.GUID
		description [256]uint16
		state       uint32
	}
)

// scanTime is how long Windows allows a driver for a scan.
const scanTime = 4 * time.Second

// askWindowsToScan is needed because netsh only lists the last scan, which may
// be minutes old. If it fails, netsh says why or repeats itself, and both show.
func askWindowsToScan(ctx context.Context, _ runner) error {
	if wlan.Load() != nil {
		return nil
	}
	var version uint32
	var handle uintptr
	if failed, _, _ := openHandle.Call(2, 0, uintptr(unsafe.Pointer(&version)), uintptr(unsafe.Pointer(&handle))); failed != 0 {
		return nil
	}
	defer closeHandle.Call(handle, 0)
	var list *interfaceList
	if failed, _, _ := enumInterfaces.Call(handle, 0, uintptr(unsafe.Pointer(&list))); failed != 0 {
		return nil
	}
	defer freeMemory.Call(uintptr(unsafe.Pointer(list)))
	for _, adapter := range unsafe.Slice(&list.first, list.count) {
		startScan.Call(handle, uintptr(unsafe.Pointer(&adapter.guid)), 0, 0, 0)
	}
	readers.Sleep(ctx, scanTime)
	return ctx.Err()
}

// hideWindow keeps a console from flashing up at each scan.
func hideWindow(c *exec.Cmd) { c.SysProcAttr = &syscall.SysProcAttr{HideWindow: true} }
