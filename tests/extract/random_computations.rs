//! Seeded random routines that compute, call each other and share storage, and print all that they hold.
//!
//! They use only operations that IEEE 754 rounds in one way, so the listing must agree to the last digit.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Integer,
    Real,
    Double,
    Complex,
}

use Type::{Complex, Double, Integer, Real};

/// In `CASE`, W shares storage with V, and K2 with the end of K. Its routines see the same COMMON block by other names.
const SCALARS: [(Type, &[&str]); 4] =
    [(Integer, &["M", "N"]), (Real, &["X", "Y"]), (Double, &["D", "E"]), (Complex, &["Z"])];

pub struct Computation {
    random: Rng,
    seed: u64,
    pub statements: Vec<(Option<u32>, String)>,
    pub deck: String,
    labels: u32,
    /// Whether the statements at hand may call the case's routines.
    may_call: bool,
}

impl Computation {
    pub fn new(seed: u64) -> Self {
        let random = Rng::with_seed(seed);
        let mut case = Self { random, seed, statements: Vec::new(), deck: String::new(), labels: 0, may_call: true };
        case.say(&format!("SUBROUTINE CASE{seed}"));
        case.declare("A(6), K(0:2,2)");
        let shift = case.random.usize(1..4);
        case.say(&format!("DIMENSION W(3), K2(2); EQUIVALENCE (W, A({shift})), (K2(1), K(1,2))"));
        case.say("CHARACTER T*8, C(8)*1; EQUIVALENCE (T, C)");
        case.say("HALF(P, L) = P/2 + L");
        case.say("READ (5,*) M, N, X, Y, D, E, Z, A, K, T");
        case.punch();
        (0..case.random.usize(4..12)).for_each(|_| case.statement(2));
        case.say("PRINT *, M, N, X, Y, D, E, Z, W, K2, T");
        case.say("PRINT '(1X,6I8/(1X,1P,3E15.7))', K, A");
        case.say("END");
        case.may_call = false;
        case.routines();
        case
    }

    fn say(&mut self, statements: &str) {
        self.statements.extend(statements.split("; ").map(|statement| (None, statement.to_owned())));
    }

    fn declare(&mut self, arrays: &str) {
        self.say("IMPLICIT DOUBLE PRECISION (D, E), COMPLEX (Z)");
        self.say(&format!("COMMON /B{}/ D, E, Z, X, Y, M, N, {arrays}", self.seed));
    }

    fn punch(&mut self) {
        let kinds = [&[Integer; 2][..], &[Real; 2], &[Double; 2], &[Complex], &[Real; 6], &[Integer; 6]].concat();
        let values: Vec<String> = kinds.into_iter().map(|kind| self.literal(kind)).collect();
        self.deck += &format!("{} 'ABCDEFGH'\n", values.join(" "));
    }

    fn routines(&mut self) {
        let seed = self.seed;
        self.say(&format!("SUBROUTINE SUB{seed} (B, L, *)"));
        self.declare("A(6), K(0:2,2)");
        self.say("DIMENSION B(L,1); SAVE TOTAL; DATA TOTAL /0.5/; DO I = 1, L");
        let term = self.expression(Real, 2);
        self.say(&format!("B(I,2) = B(I,1) + {term}; END DO; TOTAL = TOTAL + B(1,2); PRINT *, TOTAL"));
        self.say(&format!("ENTRY IN{seed} (*)"));
        self.statement(0);
        let test = self.condition();
        self.say(&format!("IF ({test}) RETURN 1; END"));
        self.say(&format!("DOUBLE PRECISION FUNCTION DF{seed} (P, L)"));
        self.declare("A(6), K(0:2,2)");
        let term = self.expression(Double, 2);
        self.say(&format!("DF{seed} = P*L - {term}; END"));
    }

    fn literal(&mut self, kind: Type) -> String {
        let (whole, fraction) = (self.random.i32(1..40), self.random.u32(..100_000));
        match kind {
            Integer => whole.to_string(),
            Real if self.random.bool() => format!("{whole}.{fraction}"),
            Real => format!(".{}E{}", fraction + 1, whole % 3),
            Double => format!("{whole}.{fraction}D-1"),
            Complex => format!("({},-{})", self.literal(Real), self.literal(Real)),
        }
    }

    fn variable(&mut self, kind: Type) -> String {
        let subscript = |this: &mut Self, count: usize| format!("MOD(IABS({}), {count})", this.scalar(Integer));
        match (kind, self.random.usize(..3)) {
            (Real, 0) => format!("A({} + 1)", subscript(self, 6)),
            (Integer, 0) => format!("K({}, {})", subscript(self, 3), self.random.usize(1..3)),
            _ => self.scalar(kind),
        }
    }

    fn scalar(&mut self, kind: Type) -> String {
        let names = SCALARS.iter().find(|known| known.0 == kind).unwrap().1;
        (*self.random.choice(names).unwrap()).into()
    }

    /// Of a size that cannot overflow.
    fn expression(&mut self, kind: Type, depth: usize) -> String {
        if depth == 0 {
            return self.variable(kind);
        }
        let lower = [Integer, Real, Double, Complex];
        let other = match kind {
            Complex => *self.random.choice(&[Real, Complex]).unwrap(),
            _ => lower[self.random.usize(..=kind as usize)],
        };
        let left = self.expression(kind, depth - 1);
        let right = if self.random.bool() { self.literal(other) } else { self.expression(other, depth - 1) };
        match (kind, self.random.usize(..9)) {
            (Integer, 0) => format!("MOD({left}, 7)"),
            (Integer, 1) => format!("NINT(AMOD({}, 50.))", self.expression(Real, depth - 1)),
            (Integer, 2) => format!("ISIGN({left}, {right})"),
            (Real | Double, 0) => format!("SQRT(ABS({left}) + 1)"),
            (Real | Double, 1) => format!("MAX({left}, {})", self.variable(kind)),
            (Real, 2) if self.may_call => format!("HALF({left}, {})", self.variable(Integer)),
            (Real, 2) => format!("AIMAG({})", self.expression(Complex, depth - 1)),
            (Double, 2) if self.may_call => {
                format!("DF{}({}, {})", { self.seed }, self.expression(Real, 1), self.variable(Integer))
            }
            (Complex, 0) => format!("CONJG({left})"),
            (Complex, 1 | 3) => format!("{left}/{}", self.variable(Complex).replace('Z', "CMPLX(1 + X*X, Y)")),
            (_, 3) => format!("({left})/(1 + ABS({right}))"),
            (Integer | Real | Double, 4) => format!("({left})**2"),
            (_, 5) => format!("({left})*({right})"),
            (_, 6) => format!("({left} - ({right}))"),
            _ => format!("({left} + {right})"),
        }
    }

    fn condition(&mut self) -> String {
        let [first, second] = [Integer, Real].map(|kind| {
            let operator = self.random.choice([".LT.", ".GE.", ".NE.", ">", "=="]).unwrap();
            format!("{} {operator} {}", self.expression(kind, 1), self.variable(kind))
        });
        format!("{first} {} {second}", self.random.choice([".AND.", ".OR. .NOT.", ".EQV."]).unwrap())
    }

    fn assignment(&mut self) -> String {
        let kind = self.random.choice([Integer, Real, Real, Double, Complex]).unwrap();
        let (target, from) = (self.variable(kind), self.random.choice([kind, kind, Real, Double]).unwrap());
        let value = match from {
            _ if self.random.usize(..6) == 0 => self.literal(from),
            Integer => format!("MOD({}, 97)", self.expression(from, 2)),
            Complex => format!("{}/(1 + REAL(Z)**2 + AIMAG(Z)**2)", self.expression(from, 1)),
            _ => format!("MOD({}, {})", self.expression(from, 2), if from == Real { "99." } else { "9.9D1" }),
        };
        format!("{target} = {value}")
    }

    fn statement(&mut self, depth: usize) {
        self.labels += 1;
        let (label, seed) = (self.labels, self.seed);
        match self.random.usize(..if depth == 0 { 2 } else { 8 }) {
            2 => {
                let test = self.condition();
                self.say(&format!("IF ({test}) THEN"));
                self.statement(depth - 1);
                self.say("ELSE");
                self.statement(depth - 1);
                self.say("END IF");
            }
            3 => {
                let (first, step) = (self.random.i32(-2..3), self.random.choice([-2, 1, 3]).unwrap());
                self.say(&format!("DO {label} J{depth} = {first}, MOD(N, 4), {step}"));
                self.statement(depth - 1);
                self.statements.push((Some(label), "CONTINUE".into()));
                self.say(&format!("PRINT *, J{depth}"));
            }
            4 | 5 => {
                let (start, count) = (self.random.usize(1..3), self.random.usize(1..3));
                let calls =
                    [format!("CALL SUB{seed} (A({start}), {count}, *{label})"), format!("CALL IN{seed} (*{label})")];
                let call = self.random.choice(calls).unwrap();
                self.say(&call);
                self.statement(0);
                self.statements.push((Some(label), "CONTINUE".into()));
            }
            6 => {
                let (first, length) = (self.random.usize(1..5), self.random.usize(1..4));
                self.say(&format!(
                    "T({first}:{}) = C(8) // T(1:1); C(MOD(IABS(M), 8) + 1) = CHAR(97 + MOD(IABS(N), 26))",
                    first + length
                ));
            }
            7 => {
                let edit =
                    self.random.choice(["F12.4", "E14.5", "1P,G15.6", "ES13.4", "EN14.3", "2P,D16.6", "F6.0"]).unwrap();
                let value = self.expression(Real, 2);
                self.say(&format!("PRINT '(1X,{edit})', {value}, D"));
            }
            _ => {
                let assignment = self.assignment();
                self.say(&assignment);
            }
        }
    }
}
