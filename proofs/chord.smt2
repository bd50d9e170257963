; Step 6. An edge lies square to (1, 0), at least a distance d away. A point behind it that touches the rim, at a radius of 1, lies in the
; direction (x, y). The two directions then differ by at most the root of 2 - 2 d.
(declare-const x Real)
(declare-const y Real)
(declare-const d Real)
(define-fun sq ((x Real)) Real (* x x))

(define-fun lemma () Bool
  (=> (and (= (+ (sq x) (sq y)) 1) (<= 0 d x))
      (<= (+ (sq (- x 1)) (sq y)) (- 2 (* 2 d)))))

; With the sine in place of the chord.
(define-fun twin () Bool
  (=> (and (= (+ (sq x) (sq y)) 1) (<= 0 d x))
      (<= (+ (sq (- x 1)) (sq y)) (- 1 (sq d)))))
