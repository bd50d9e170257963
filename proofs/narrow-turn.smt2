; Step 4. All travel forward adds up to (a, 0). All travel backward adds up to b (-c, s), where c is the cosine of an angle of at most
; HoldCheck.NarrowTurn, which is more than 0.54. The two together are then no longer than the longer bound, which is 1.
(declare-const a Real)
(declare-const b Real)
(declare-const c Real)
(declare-const s Real)
(define-fun sq ((x Real)) Real (* x x))

(define-fun lemma () Bool
  (=> (and (<= 0 a 1) (<= 0 b 1) (= (+ (sq c) (sq s)) 1) (<= 0.54 c))
      (<= (+ (sq (- a (* b c))) (sq (* b s))) 1)))

; With a turn of 1.1 rad.
(define-fun twin () Bool
  (=> (and (<= 0 a 1) (<= 0 b 1) (= (+ (sq c) (sq s)) 1) (<= 0.45 c))
      (<= (+ (sq (- a (* b c))) (sq (* b s))) 1)))
