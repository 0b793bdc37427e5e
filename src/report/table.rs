//! Rows of data, as CSV or JSON.

use serde_json::{Map, Value, json};

use crate::base::text::printable;

pub struct Table {
    pub columns: &'static [&'static str],
    /// Each is a JSON array.
    pub rows: Vec<Value>,
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe marks it as text.
fn field(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => {
            let mark = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
            format!("\"{mark}{}\"", printable(text).replace('"', "\"\""))
        }
        number => number.to_string(),
    }
}

impl Table {
    fn cells(&self) -> impl Iterator<Item = &Vec<Value>> {
        self.rows.iter().filter_map(Value::as_array)
    }

    pub fn csv(&self) -> String {
        let line = |row: &Vec<Value>| row.iter().map(field).collect::<Vec<_>>().join(",") + "\n";
        std::iter::once(self.columns.join(",") + "\n").chain(self.cells().map(line)).collect()
    }

    pub fn json(&self, title: &str) -> String {
        let names = || self.columns.iter().map(|&name| name.to_owned());
        let rows: Vec<Map<_, _>> =
            self.cells().map(|row| names().zip(row.clone()).collect()).collect();
        super::json(&json!({ "title": title, "rows": rows }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_never_becomes_a_formula_or_another_field() {
        let table = Table { columns: &["name", "z"], rows: vec![json!(["=SUM(A1),\"x\"", -1.5])] };
        assert_eq!(table.csv(), "name,z\n\"'=SUM(A1),\"\"x\"\"\",-1.5\n");
    }
}
