package container_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/mdz/mdz/internal/container"
)

func TestACutIsReportedWhereTheFileEnds(t *testing.T) {
	for _, size := range []int{0, 1, 77, 500} {
		for _, offset := range []int64{500, 501, 1 << 40} {
			_, err := container.FileSource(bytes.NewReader(make([]byte, size))).Read(make([]byte, 4), offset)
			if want := fmt.Sprint("cut short at byte ", size); err == nil || err.Error() != want {
				t.Errorf("reading at %d: got %v, want %s", offset, err, want)
			}
		}
	}
}
