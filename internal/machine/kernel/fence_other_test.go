//go:build !unix

package kernel

import "testing"

func fencedBytes(_ *testing.T, size int) []byte { return make([]byte, size) }
