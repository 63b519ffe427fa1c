//! Keyword arguments. One that is missing or `None` leaves the library's default in force.

use std::fmt::Display;
use std::str::FromStr;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::invalid;

/// The keywords that are yet to be read.
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    /// Calls `read`, and refuses any keyword that it leaves.
    pub fn read<T>(given: &Bound<'py, PyDict>, read: impl FnOnce(&Self) -> PyResult<T>) -> PyResult<T> {
        let keywords = Self(given.copy()?);
        let settings = read(&keywords)?;
        match keywords.0.keys().iter().next() {
            Some(name) => Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'"))),
            None => Ok(settings),
        }
    }

    fn take(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let value = self.0.call_method1("pop", (name, self.0.py().None()))?;
        Ok((!value.is_none()).then_some(value))
    }

    pub fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        let Some(value) = self.take(name)? else { return Ok(None) };
        value.extract::<T>().map(Some).map_err(|error| {
            let (py, error): (_, PyErr) = (value.py(), error.into());
            let message = format!("{name} cannot be {value:?}: {}", error.value(py));
            if error.is_instance_of::<PyTypeError>(py) {
                PyTypeError::new_err(message)
            } else {
                PyValueError::new_err(message)
            }
        })
    }

    pub fn set<T: FromPyObjectOwned<'py>>(&self, name: &str, setting: &mut T) -> PyResult<()> {
        if let Some(value) = self.get(name)? {
            *setting = value;
        }
        Ok(())
    }

    /// Reads the value's text as the command line would.
    pub fn parse<T: FromStr<Err: Display>>(&self, name: &str) -> PyResult<Option<T>> {
        let parse =
            |value: Bound<'_, PyAny>| value.to_string().parse().map_err(|error| invalid(format!("{name}: {error}")));
        self.take(name)?.map(parse).transpose()
    }
}
