//! The choice of a method for a scalar law with a source.

use std::str::FromStr;
use std::sync::Arc;

use scheme_codegen::suggestion;

use crate::base::{Error, Result, debug_by_fields, refuse};
use crate::classical::mpdata::Mpdata;
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::fit::{Fitted, Target};
use crate::space::limiters::kernels::CompiledLimiter;
use crate::space::limiters::slopes::Yee;
use crate::space::method::Method;
use crate::space::scheme::Scheme;
use crate::space::weights::correction::Correction;

/// How the source enters a step. `T` is the change by transport, and `R+` the source at the new time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Treatment {
    /// `strang`: half before and half after the transport. Second order, and stable at any rate of decay.
    #[default]
    Strang,
    /// `explicit`: `du = T + dt R`. First order, except in MacCormack's method.
    Explicit,
    /// `semi-implicit`: `(1 - dt R_u) du = T + dt R+`, which is first order. For MPDATA, MacCormack's
    /// method and implicit upwinding it is Hudson's own form of each, and keeps its order.
    SemiImplicit,
    /// `taylor`: the Lax-Wendroff expansion with the source in it (Hudson 3.9). Second order.
    Taylor,
    /// `roe`: this share, from 0 to 1, of the source is the upwind neighbour's (Hudson 4.21). First
    /// order. By name the share is 1/2, or as in `roe:0.25`.
    Roe(f64),
    /// `roe-state`: the source is taken at a state that far towards the neighbour's (Hudson 4.22).
    RoeState(f64),
}

impl Treatment {
    /// The names that parse.
    pub const NAMES: &'static [&'static str] =
        &["strang", "explicit", "semi-implicit", "taylor", "roe", "roe-state"];
}

impl FromStr for Treatment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase().replace('_', "-");
        let (name, share) =
            name.split_once(':').map_or((&*name, None), |(name, share)| (name, Some(share.parse())));
        Ok(match (name, share.transpose()) {
            ("strang", Ok(None)) => Self::Strang,
            ("explicit", Ok(None)) => Self::Explicit,
            ("semi-implicit", Ok(None)) => Self::SemiImplicit,
            ("taylor", Ok(None)) => Self::Taylor,
            ("roe", Ok(share)) => Self::Roe(share.unwrap_or(0.5)),
            ("roe-state", Ok(share)) => Self::RoeState(share.unwrap_or(0.5)),
            _ => {
                return refuse(format!(
                    "unknown treatment `{text}` of a source; use one of {}",
                    Self::NAMES.join(", ")
                ));
            }
        })
    }
}

#[derive(Clone)]
pub(super) enum BaseMethod {
    Stencil {
        flux: Correction,
        order: usize,
        most: f64,
    },
    /// The change is found by one tridiagonal solve, from upwinding or from this flux.
    ImplicitUpwind(Option<Correction>),
    Mpdata(Mpdata),
    MacCormack(Option<Yee>),
}

/// A base method, a limiter and a treatment of the source, from which a [`Balance`](super::Balance) is made.
///
/// A name from [`Self::NAMES`] parses as one of Hudson's methods.
#[derive(Clone)]
pub struct Recipe {
    pub(super) transport: BaseMethod,
    pub(super) limit: Option<Arc<dyn CompiledLimiter>>,
    pub(super) treatment: Treatment,
}

debug_by_fields!(Recipe: treatment);

impl FromStr for Recipe {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase().replace('-', "_");
        Ok(Self::of(match &*name {
            "mpdata" => BaseMethod::Mpdata(Mpdata::HUDSON),
            "mpdata_superbee" => BaseMethod::Mpdata(Mpdata::SUPERBEE),
            "maccormack" => BaseMethod::MacCormack(None),
            "maccormack_q1" => BaseMethod::MacCormack(Some(Yee::Q1)),
            "maccormack_q2" => BaseMethod::MacCormack(Some(Yee::Q2)),
            "maccormack_q3" => BaseMethod::MacCormack(Some(Yee::Q3)),
            "implicit_upwind_1" => BaseMethod::ImplicitUpwind(None),
            "implicit_upwind_2" => {
                BaseMethod::ImplicitUpwind(Some(Correction::of(&"old = -2..=0".parse()?)?))
            }
            _ => {
                let near = suggestion(&name, Self::NAMES.iter().copied());
                let all = Self::NAMES.join(", ");
                return refuse(format!("unknown method `{text}`; {near} Hudson's are {all}"));
            }
        }))
    }
}

impl Recipe {
    /// Hudson's methods. `_q1` to `_q3` are Yee's filters. Both forms of implicit upwinding are first
    /// order, and the second has the Beam-Warming flux on its right side.
    pub const NAMES: &'static [&'static str] = &[
        "mpdata",
        "mpdata_superbee",
        "maccormack",
        "maccormack_q1",
        "maccormack_q2",
        "maccormack_q3",
        "implicit_upwind_1",
        "implicit_upwind_2",
    ];

    fn of(transport: BaseMethod) -> Self {
        Self { transport, limit: None, treatment: Treatment::Strang }
    }

    /// The flux of an explicit scheme of two levels. Each jump is weighted at its own wave speed.
    pub fn stencil(scheme: &Scheme) -> Result<Self> {
        let most = match scheme.stable_interval() {
            _ if scheme.allows_unstable => f64::INFINITY,
            Some((least, most)) if least <= 0.0 => most,
            _ => 0.0,
        };
        Ok(Self::of(BaseMethod::Stencil { flux: Correction::of(scheme)?, order: scheme.order(), most }))
    }

    /// With a limiter on the flux of a stencil or of `implicit_upwind_2`.
    pub fn limiter(self, limiter: impl Into<AnyLimiter>) -> Result<Self> {
        let (BaseMethod::Stencil { flux, .. } | BaseMethod::ImplicitUpwind(Some(flux))) = &self.transport
        else {
            return refuse(
                "this method takes no limiter; use mpdata_superbee, maccormack_q2, implicit_upwind_2 or a stencil",
            );
        };
        let Fitted::Local(limit) = limiter.into().fit(Target::ScalarLaw(flux))? else {
            unreachable!("fct does not fit a scalar law")
        };
        Ok(Self { limit: Some(limit), ..self })
    }

    /// With this treatment of the source in place of Strang splitting.
    pub fn treatment(self, treatment: Treatment) -> Result<Self> {
        match (&self.transport, treatment) {
            (_, Treatment::Roe(share) | Treatment::RoeState(share)) if !(0.0..=1.0).contains(&share) => {
                refuse(format!("Roe's upwind share is {share}; it must be from 0 to 1"))
            }
            (BaseMethod::Stencil { .. }, _)
            | (BaseMethod::MacCormack(_), Treatment::Explicit)
            | (_, Treatment::Strang | Treatment::SemiImplicit) => Ok(Self { treatment, ..self }),
            _ => refuse(
                "this method has no such treatment of a source; use strang or semi-implicit, or a stencil such as lax_wendroff",
            ),
        }
    }

    /// The order on smooth solutions of any law with any source.
    pub fn order(&self) -> usize {
        match (&self.transport, self.treatment) {
            (BaseMethod::Stencil { order, .. }, Treatment::Strang | Treatment::Taylor) => 2.min(*order),
            (BaseMethod::Stencil { .. } | BaseMethod::ImplicitUpwind(_), _) => 1,
            (BaseMethod::Mpdata(method), _) => method.varying_order(),
            _ => 2,
        }
    }

    /// The largest stable Courant number. An explicit source that decays fast lowers it.
    pub fn most_courant(&self) -> f64 {
        match self.transport {
            _ if self.limit.is_some() => 1.0,
            BaseMethod::Stencil { most, .. } => most,
            BaseMethod::ImplicitUpwind(None) => f64::INFINITY,
            BaseMethod::ImplicitUpwind(Some(_)) => 2.0,
            _ => 1.0,
        }
    }
}
