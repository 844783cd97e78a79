//go:build !unix

package archive

import (
	"os"
	"time"
)

// setOwnTime leaves the time of the file's making, since os.Root would set that of a link's target, or a wrong one.
func setOwnTime(*os.Root, string, time.Time) error { return nil }
