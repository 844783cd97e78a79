package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

func TestALiveLogKeepsItsTextAndReportsAFailedRead(t *testing.T) {
	failure := fmt.Errorf("the connection broke: %w", io.EOF)
	var packed bytes.Buffer
	log := liveLog{writer: mdz.NewWriter(&packed), out: &output{namedWriter: &namedWriter{w: &packed}}, timeout: time.Hour}
	err := log.copyFrom(io.MultiReader(strings.NewReader("so far\n"), iotest.ErrReader(failure)), nil)
	if !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
	r, err := mdz.NewReader(&packed)
	testkit.Check(t, err)
	text, err := io.ReadAll(r)
	testkit.Check(t, err)
	testkit.Same(t, "text", text, []byte("so far\n"))
}
