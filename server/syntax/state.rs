//! What a language must know to start reading at an item, such as extensions or the blocks that are open.

use std::any::{Any, TypeId};
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::{Fingerprint, fingerprint};

/// A value of a type that only its language knows. Each different value is stored once and for
/// good, as there are few, so a state costs nothing to copy or to compare.
#[derive(Clone, Copy, Debug, Default)]
pub struct State(Option<&'static Stored>);

type Stored = Box<dyn Any + Send + Sync>;

impl State {
    pub fn of<T: Any + Default + Eq + Hash + Send + Sync>(value: T) -> State {
        static ALL: LazyLock<Mutex<FxHashMap<Fingerprint, Vec<&'static Stored>>>> = LazyLock::new(Mutex::default);
        if value == T::default() {
            return State::default();
        }
        let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        let alike = all.entry(fingerprint((TypeId::of::<T>(), &value))).or_default();
        let known = alike.iter().copied().find(|known| known.downcast_ref() == Some(&value));
        State(Some(known.unwrap_or_else(|| {
            let new: &'static Stored = Box::leak(Box::new(Box::new(value) as Stored));
            alike.push(new);
            new
        })))
    }

    pub fn get<T: Any + Copy + Default>(self) -> T {
        self.0.map_or_else(T::default, |stored| *stored.downcast_ref().expect("a language reads only its own states"))
    }

    /// `None` for the default value.
    pub fn get_ref<T: Any>(self) -> Option<&'static T> {
        self.0?.downcast_ref()
    }

    /// Like `State::of`, but quicker where the value is the one that this state has.
    pub fn with<T: Any + Copy + Default + Eq + Hash + Send + Sync>(self, value: T) -> State {
        if self.get::<T>() == value { self } else { State::of(value) }
    }
}

impl PartialEq for State {
    fn eq(&self, other: &State) -> bool {
        self.0.map(std::ptr::from_ref) == other.0.map(std::ptr::from_ref)
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.map(std::ptr::from_ref).hash(hasher);
    }
}
