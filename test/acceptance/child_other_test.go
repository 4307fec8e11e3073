//go:build !linux

package acceptance

func beforeChild() {}
func afterChild()  {}
