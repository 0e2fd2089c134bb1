//! The intermediate form from which every programming language is printed.

use std::ops::{Add, Div, Mul, Neg, Sub};

use scheme_algebra::Rational;

/// A source file.
#[derive(Clone, Debug)]
pub struct Program {
    /// An identifier, with which the name of every routine starts.
    pub name: String,
    /// Whether real numbers are `f32`, and not `f64`.
    pub is_single: bool,
    /// The paragraphs of the opening comment. They may hold any text.
    pub header: Vec<String>,
    /// The routines. Each calls only earlier ones.
    pub routines: Vec<Routine>,
    /// A routine `step` for a periodic line, which fills the ghost cells of the routine `sweep`.
    pub step: Option<PeriodicStep>,
}

/// What a language needs to wrap a line round.
#[derive(Clone, Debug)]
pub struct PeriodicStep {
    /// What it does.
    pub doc: String,
    /// The numbers that it hands on to `sweep`.
    pub numbers: Vec<String>,
    /// The ghost cells that `sweep` reads at each end.
    pub halo: usize,
}

/// A function, which returns a number, or a procedure, which fills arrays.
#[derive(Clone, Debug)]
pub struct Routine {
    /// The name, without the program's.
    pub name: &'static str,
    /// What it does.
    pub doc: String,
    /// Whether other files may call it.
    pub is_public: bool,
    /// What it reads.
    pub inputs: Vec<(String, Shape)>,
    /// The arrays that it fills. A function has none.
    pub outputs: Vec<(String, Shape)>,
    /// What it carries out.
    pub body: Vec<Statement>,
}

/// What an argument holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// One number for the whole line.
    Number,
    /// A cell's value. In an array language it may be that of many cells.
    Cell,
    /// So many numbers.
    Fixed(usize),
    /// A line of `n` cells, and so many more.
    Line(usize),
}

/// One step of a routine.
#[derive(Clone, Debug)]
pub enum Statement {
    /// A remark on what follows.
    Comment(String),
    /// Names a number.
    Let(String, Expr),
    /// Sets an element of an output.
    Store(String, Index, Expr),
    /// Sets element `j` of an output, for each `j` from 0 up to `n - short`.
    ForEach {
        /// The output.
        array: String,
        /// How many cells at the end are left out.
        short: i32,
        /// The value. Of `array` it reads no element before `j`.
        value: Expr,
    },
    /// Names the array that a procedure fills.
    Fill {
        /// The new name.
        array: String,
        /// Its length.
        length: usize,
        /// The procedure.
        routine: &'static str,
        /// Its inputs.
        arguments: Vec<Expr>,
    },
    /// The first list if `c >= 0`, and otherwise the second.
    ByDirection([Vec<Statement>; 2]),
    /// Ends a procedure whose line has no cells.
    LeaveIfEmpty,
    /// The result of a function. Nothing is carried out after it.
    Return(Expr),
}

/// A place in an array, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Index {
    /// This one.
    At(i32),
    /// `j` plus this.
    Cell(i32),
    /// `n` plus this.
    End(i32),
}

/// An operation of arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// A function that every language has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Builtin {
    Min,
    Max,
    Abs,
    Sqrt,
    CopySign,
}

/// A real number.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// The floating-point number nearest to this.
    Constant(Rational),
    /// An input, or what a statement has named.
    Name(String),
    /// An element of an array.
    Element(String, Index),
    /// Minus this.
    Negative(Box<Expr>),
    /// Arithmetic on two numbers.
    Binary(Operator, Box<[Expr; 2]>),
    /// A function of the language.
    Builtin(Builtin, Vec<Expr>),
    /// The third if the first is less than the second, and otherwise the fourth.
    IfLess(Box<[Expr; 4]>),
    /// A function of the program.
    Call(&'static str, Vec<Expr>),
}

impl Expr {
    /// [`Expr::Name`].
    pub fn name(name: impl Into<String>) -> Self {
        Self::Name(name.into())
    }

    /// [`Expr::Element`].
    pub fn element(array: impl Into<String>, index: Index) -> Self {
        Self::Element(array.into(), index)
    }

    /// Whether `test` holds for this or for any part of it.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        let parts: &[Self] = match self {
            Self::Constant(_) | Self::Name(_) | Self::Element(..) => &[],
            Self::Negative(inner) => std::slice::from_ref(inner),
            Self::Binary(_, parts) => &parts[..],
            Self::IfLess(parts) => &parts[..],
            Self::Builtin(_, parts) | Self::Call(_, parts) => parts,
        };
        test(self) || parts.iter().any(|part| part.any(test))
    }
}

impl Statement {
    /// Whether `test` holds for any part of any expression in it.
    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        match self {
            Self::Comment(_) | Self::LeaveIfEmpty => false,
            Self::Let(_, value)
            | Self::Store(_, _, value)
            | Self::ForEach { value, .. }
            | Self::Return(value) => value.any(test),
            Self::Fill { arguments, .. } => arguments.iter().any(|argument| argument.any(test)),
            Self::ByDirection(branches) => branches.iter().flatten().any(|statement| statement.any(test)),
        }
    }
}

impl Routine {
    /// Whether it works on a line, and so knows `n`.
    pub(super) fn has_line(&self) -> bool {
        self.outputs.iter().any(|(_, shape)| matches!(shape, Shape::Line(_)))
    }
}

impl Program {
    /// Whether `test` holds for any part of any expression in it.
    pub fn any(&self, test: impl Fn(&Expr) -> bool) -> bool {
        self.routines.iter().flat_map(|routine| &routine.body).any(|statement| statement.any(&test))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $operator:ident),*) => {$(
        impl $trait for Expr {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self::Binary(Operator::$operator, Box::new([self, other]))
            }
        }
    )*};
}

operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

impl Neg for Expr {
    type Output = Self;
    fn neg(self) -> Self {
        Self::Negative(Box::new(self))
    }
}
