package parallel

import (
	"context"
	"errors"
	"testing"
)

func TestMemoKeepsTheFirstSuccess(t *testing.T) {
	var m Memo[int]
	for k, failure := range []error{context.Canceled, nil, nil} {
		got, err := m.Get(t.Context(), func() (int, error) { return k, failure })
		if !errors.Is(err, failure) || err == nil && got != 1 {
			t.Errorf("call %d: got %d, %v", k, got, err)
		}
	}
}
