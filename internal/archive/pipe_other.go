//go:build !linux

package archive

import "os"

func createPipe(*os.Root, string) error { return errUnrestored }
