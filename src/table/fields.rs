//! The columns of a table and the properties of a map feature, under the names that people give them.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::message::{Message, Setting, message};
use crate::model::Parameter;
use crate::support::wording::quoted;
use crate::{Error, Result};

macro_rules! fields {
    ($($(#[$doc:meta])* $variant:ident,)+) => {
        /// What a column or property holds.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Field {
            $($(#[$doc])* $variant,)+
            /// One value for the whole network.
            Parameter(Parameter),
        }

        impl Field {
            const COUNT: usize = Parameter::ALL.len() + [$(Self::$variant),+].len();

            /// Its own number below `COUNT`.
            fn index(self) -> usize {
                enum Numbered {
                    $($variant),+
                }
                match self {
                    Self::Parameter(parameter) => parameter as usize,
                    $(Self::$variant => Parameter::ALL.len() + Numbered::$variant as usize),+
                }
            }
        }
    };
}

fields! {
    From,
    To,
    Length,
    Duct,
    DuctLength,
    Id,
    /// In no schema: only the features of a map have a name beside their id.
    Name,
    Demand,
    X,
    Y,
    Longitude,
    Latitude,
    /// A geometry as WKT.
    Shape,
    Drop,
    SiteCost,
    Site,
    Required,
    Forbidden,
    Centre,
    Role,
    Sizes,
    /// A street's own trench price.
    Trench,
    Capacity,
    Revenue,
    CentreCost,
    /// Columns that are named like those two. They get a note, and nothing is read from them.
    LikeRevenue,
    LikeCentreCost,
    LocalCables,
    InterconnectCables,
    Parallel,
    Client,
    Level,
    Root,
    Flow,
    Cost,
}

/// A field with its usual names, then names that count only where no usual one is there, and after a `|` those that
/// count only where none before them is either.
type Names = (Field, &'static str, &'static str);

/// The fields of one kind of table, and the columns that the user has chosen for any.
#[derive(Clone, Copy)]
pub(crate) struct Schema<'a> {
    fields: &'static [Names],
    has_parameters: bool,
    chosen: &'a [Choice],
}

impl Schema<'_> {
    pub(crate) const fn new(fields: &'static [Names]) -> Self {
        Self { fields, has_parameters: false, chosen: &[] }
    }

    const fn and_parameters(self) -> Self {
        Self { has_parameters: true, ..self }
    }

    fn fields(self) -> impl Iterator<Item = Names> {
        static WORDS: LazyLock<[(Parameter, String); Parameter::ALL.len()]> =
            LazyLock::new(|| Parameter::ALL.map(|parameter| (parameter, plain_word(parameter.description().column))));
        let parameters = WORDS.iter().map(|(parameter, word)| (Field::Parameter(*parameter), word.as_str(), ""));
        self.fields.iter().copied().chain(self.has_parameters.then_some(parameters).into_iter().flatten())
    }

    pub(crate) fn with(self, chosen: &[Choice]) -> Schema<'_> {
        Schema { fields: self.fields, has_parameters: self.has_parameters, chosen }
    }
}

/// One `--column ROLE=NAME`. An empty name says that no column has the role.
pub(crate) struct Choice {
    field: Field,
    role: String,
    pub(crate) name: String,
    is_met: AtomicBool,
}

impl Choice {
    pub(crate) fn all(columns: &[(String, String)]) -> Result<Vec<Self>> {
        let roles = || [ARCS, NODES, PAIRS].into_iter().flat_map(Schema::fields).chain([NAME, REVENUE, CENTRE_COST]);
        let choose = |(role, name): &(String, String)| {
            let word = plain_word(role);
            let by_first_name = roles().find(|entry| entry.1.split(' ').next() == Some(&word));
            let Some((field, ..)) = by_first_name.or_else(|| roles().find(|entry| is_among(&word, entry.1))) else {
                let usual = "demand, id, name, length, duct, from, to, x, y, lon, lat, geometry, site, site_cost, centre, revenue, client";
                return Err(Error::invalid(
                    Setting::COLUMN,
                    format!("{} is no role; the usual ones are {usual}", quoted(role)),
                ));
            };
            Ok(Self { field, role: role.clone(), name: name.trim().to_owned(), is_met: name.trim().is_empty().into() })
        };
        columns.iter().map(choose).collect()
    }

    pub(crate) fn of(chosen: &[Self], field: Field) -> Option<&Self> {
        chosen.iter().find(|choice| choice.field == field)
    }

    /// Whether it names this column, which is then remembered.
    pub(crate) fn names(&self, column: &str) -> bool {
        let is_it = !self.name.is_empty() && column.trim().eq_ignore_ascii_case(&self.name);
        if is_it {
            self.is_met.store(true, Ordering::Relaxed);
        }
        is_it
    }

    /// Refuses a choice that no table has met.
    pub(crate) fn confirm(chosen: &[Self]) -> Result<()> {
        let Some(Self { role, name, .. }) = chosen.iter().find(|choice| !choice.is_met.load(Ordering::Relaxed)) else {
            return Ok(());
        };
        Err(Error::invalid(
            Setting::COLUMN,
            format!("no input that could have a {} has a column {}", quoted(role), quoted(name)),
        ))
    }
}

const NAME: Names = (Field::Name, "name nome", "");
const REVENUE: Names = (Field::Revenue, "revenue", "");
const CENTRE_COST: Names = (Field::CentreCost, "centrecost centercost", "");
const DUCT: Names = (
    Field::Duct,
    "duct ducts existingduct existingducts hasduct conduit duto dutos dutoexistente conduta",
    "existing paid built existente pago",
);
const TRENCH: Names = (Field::Trench, "trench", "trenchprice trenchcost");
const SHAPE: Names = (Field::Shape, "geometry", "wkt | geom thegeom wktgeom geomwkt geometrywkt geometria");

pub(crate) const ARCS: Schema = Schema::new(&[
    (
        Field::From,
        "from source origin start tail fromnode fromid sourcenode sourceid startnode node1 nodea extr1 \
         de origem inicio noorigem nodeorigem noinicial no1 noa",
        "u i a src originnode originid startid fnode id1 pointa pontoa pontoinicial",
    ),
    (
        Field::To,
        "to target destination end head tonode toid targetnode targetid endnode node2 nodeb extr2 \
         para ate destino fim nodestino nodedestino nofinal no2 nob",
        "v j b dst dest destinationnode destinationid endid tnode id2 pointb pontob pontofinal",
    ),
    (
        Field::Length,
        "length len distance dist comprimento distancia extensao",
        "weight cost metres meters metros km shapelength shapeleng peso custo | streetlength arclength edgelength",
    ),
    DUCT,
    (Field::DuctLength, "ductlength paidlength existinglength comprimentoduto comprimentododuto", ""),
    TRENCH,
    SHAPE,
]);

/// The lines of a map. Their ends come from their shapes, and so do their lengths unless a column is chosen.
pub(crate) const STREETS: Schema = Schema::new(&[DUCT, TRENCH, (Field::Length, "", ""), SHAPE]);

pub(crate) const NODES: Schema = Schema::new(&[
    (
        Field::Id,
        "id node nodeid no idno nodo vertex vertice osmid",
        "name nodename label code point nome codigo ponto | location place local localidade nomedono",
    ),
    (
        Field::Demand,
        "demand demands demi demanda procura",
        "load customers clients subscribers households homes premises weight carga clientes assinantes domicilios peso | lines linhas totaldemand demandatotal",
    ),
    (Field::X, "x easting coordx xcoord coordenadax leste", ""),
    (Field::Y, "y northing coordy ycoord coordenaday norte", ""),
    (Field::Longitude, "lon longitude long lng", ""),
    (Field::Latitude, "lat latitude", ""),
    (
        Field::SiteCost,
        "sitecost installcost installationcost concentratorcost openingcost fixedcost cstloc \
         custoinstalacao custodeinstalacao custolocal custodolocal custofixo",
        "cost custo",
    ),
    (Field::Site, "site siterule sitestatus rule regra", ""),
    (Field::Required, "required mandatory obrigatorio", "built existing existente"),
    (Field::Forbidden, "forbidden prohibited proibido", "excluded"),
    (Field::Centre, "centre center central cent iscentre iscenter centro", "root raiz"),
    (Field::Role, "role papel", "type kind status tipo situacao"),
    (Field::Sizes, "sizes", ""),
    (Field::Capacity, "capacity capacidade", ""),
    (Field::Drop, "droplength", ""),
    // A column of the user's may be called "revenue" and mean something else, so only our own names bind unasked.
    (Field::Revenue, "opnetrevenue", ""),
    (Field::CentreCost, "opnetcentrecost", ""),
    (Field::LikeRevenue, "", "revenue revenues income receita"),
    (Field::LikeCentreCost, "", "centrecost centercost"),
    (Field::LocalCables, "opnetlocalcables", ""),
    (Field::InterconnectCables, "opnetinterconnectcables", ""),
    SHAPE,
])
.and_parameters();

/// A list of pairs, each a client and a site with the distance between them.
pub(crate) const PAIRS: Schema = Schema::new(&[
    (
        Field::Client,
        "client clientid customer customerid demandid demandpoint cliente",
        "inputid origin originid originname origem | from fromid source | name",
    ),
    (
        Field::Site,
        "site siteid facility facilityid facilityname store depot",
        "targetid destination destinationid destinationname destino | to toid target",
    ),
    (
        Field::Length,
        "distance dist distancia totalcost totallength totaldistance",
        "length cost time traveltime duration minutes custo | networkcost",
    ),
    (Field::Demand, "demand weight population demanda peso populacao", ""),
    (Field::SiteCost, "sitecost fixedcost openingcost custofixo", ""),
]);

/// What every list of pairs has.
pub(crate) const PAIR: [Field; 3] = [Field::Client, Field::Site, Field::Length];

pub(crate) const DESIGN: Schema = Schema::new(&[
    (Field::Level, "level", ""),
    (Field::Root, "root", ""),
    (Field::From, "from", ""),
    (Field::To, "to", ""),
    (Field::Flow, "flow", ""),
    (Field::Length, "length", ""),
    (Field::Cost, "cost", ""),
    (Field::Parallel, "parallel", ""),
    (Field::Capacity, "size", ""),
]);

const UNITS: [&str; 10] = ["m", "km", "ft", "mi", "metres", "meters", "metros", "brl", "eur", "usd"];

/// What may stand before the name of a demand, as in "Number of homes" and "Nº de assinantes".
const COUNTS: &str = "numberof noof num n numerode node nde qtd qtde qtdde quantidadede";

/// A name without its case, accents, punctuation and unit: "Distância (km)" is "distancia".
pub(crate) fn plain_word(name: &str) -> String {
    if name.is_empty() {
        return String::new();
    }
    let unaccented = |letter| match letter {
        'á' | 'à' | 'â' | 'ã' => Some('a'),
        'é' | 'ê' => Some('e'),
        'í' => Some('i'),
        'ó' | 'ô' | 'õ' | 'º' => Some('o'),
        'ú' | 'ü' => Some('u'),
        'ç' => Some('c'),
        '\u{300}'..='\u{36f}' => None,
        other => Some(other),
    };
    let before_unit = name.split(['(', '[']).next().unwrap_or(name);
    let letters: String = before_unit.to_lowercase().chars().filter_map(unaccented).collect();
    let mut words: Vec<&str> = letters.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.len() > 1 && words.last().is_some_and(|last| UNITS.contains(last)) {
        words.pop();
        words.pop_if(|word| matches!(*word, "in" | "em"));
    }
    words.concat()
}

pub(crate) fn is_among(word: &str, words: &str) -> bool {
    !word.is_empty() && words.as_bytes().split(|&byte| byte == b' ').any(|known| known == word.as_bytes())
}

/// Whether a heading is that of a column of ids, such as `building_id`, `InputID` or `OBJECTID`, unlike `Madrid`.
pub(crate) fn is_id_heading(heading: &str) -> bool {
    let last = heading.rsplit([' ', '_', '-', '.']).next().unwrap_or(heading).to_lowercase();
    let is_glued = heading.ends_with("Id") || (heading.ends_with("ID") && heading.contains(char::is_lowercase));
    is_glued || is_among(&last, "id ids fid gid oid uid uuid objectid geoid osmid polyid index code codigo key")
}

/// The name by which the docs know a field.
pub(crate) fn usual_name(schema: Schema<'_>, field: Field) -> &'static str {
    schema.fields().find(|entry| entry.0 == field).and_then(|entry| entry.1.split(' ').next()).unwrap_or_default()
}

/// The complaint about two columns that claim the field of this `name` equally.
pub(super) fn could_both_be(first: &str, second: &str, name: &str) -> Message {
    message!["{first} and {second} could both be \"{name}\": rename one, or choose with ", Setting::COLUMN]
}

/// Each field that is only noted, with the one that it looks like.
pub(super) const LOOK_ALIKES: [(Field, Field); 2] =
    [(Field::LikeRevenue, Field::Revenue), (Field::LikeCentreCost, Field::CentreCost)];

/// Which of a list of names holds each field.
#[derive(Clone, Debug)]
pub(crate) struct Columns {
    pub(crate) found: Vec<(Field, usize)>,
    /// The same by field, since every cell of every row is looked up.
    positions: [Option<usize>; Field::COUNT],
    /// Pairs of names that claim one field equally.
    pub(crate) clashes: Vec<(Field, usize, usize)>,
}

impl Columns {
    pub(crate) fn named(schema: Schema<'_>, names: &[impl AsRef<str>]) -> Self {
        let (mut columns, mut settled) =
            (Self { found: Vec::new(), positions: [None; Field::COUNT], clashes: Vec::new() }, Vec::new());
        let mut words: Vec<String> = names.iter().map(|name| plain_word(name.as_ref())).collect();
        for choice in schema.chosen.iter().filter(|choice| schema.fields().any(|entry| entry.0 == choice.field)) {
            let position = names.iter().position(|name| choice.names(name.as_ref()));
            if !settled.contains(&choice.field) && (position.is_some() || choice.name.is_empty()) {
                position.inspect(|&at| words[at].clear());
                columns.claim(choice.field, position);
                settled.push(choice.field);
            }
        }
        let is_counted = |word: &str, known| {
            COUNTS.split(' ').any(|count| word.strip_prefix(count).is_some_and(|rest| is_among(rest, known)))
        };
        for (field, usual, fallback) in schema.fields().filter(|entry| !settled.contains(&entry.0)) {
            let fits = |word: &str, known| is_among(word, known) || (field == Field::Demand && is_counted(word, known));
            let claims = |known| (0..words.len()).filter(|&at| fits(&words[at], known)).collect::<Vec<_>>();
            let mut ranks = [usual].into_iter().chain(fallback.split('|'));
            let claimants =
                ranks.find_map(|known| Some(claims(known)).filter(|found| !found.is_empty())).unwrap_or_default();
            if let Some((_, meant)) = LOOK_ALIKES.iter().find(|pair| pair.0 == field) {
                let is_wanted = Choice::of(schema.chosen, *meant).is_none() && !columns.has(*meant);
                columns.positions[field.index()] = claimants.first().copied().filter(|_| is_wanted);
                continue;
            }
            columns.claim(field, claimants.first().copied());
            if let [first, second, ..] = claimants[..]
                && !matches!(field, Field::Role | Field::Shape)
            {
                columns.clashes.push((field, first, second));
            }
        }
        columns
    }

    /// The same, with any column of names.
    pub(crate) fn with_name(schema: Schema<'_>, names: &[String]) -> Self {
        let mut columns = Self::named(schema, names);
        columns.claim_name(schema, names);
        columns
    }

    /// Also reads the column that gives a point or a street its name, which it may have beside an id.
    pub(super) fn claim_name(&mut self, schema: Schema<'_>, names: &[String]) {
        let is_name = |name: &String| match Choice::of(schema.chosen, Field::Name) {
            Some(choice) => choice.names(name),
            None => is_among(&name.to_ascii_lowercase(), NAME.1),
        };
        self.claim(Field::Name, names.iter().position(is_name));
    }

    /// The complaint about two of `names` that claim one field equally, if that `matters`.
    pub(crate) fn clash(
        &self,
        schema: Schema<'_>,
        names: &[String],
        matters: impl Fn(Field) -> bool,
    ) -> Option<Message> {
        let &(field, first, second) = self.clashes.iter().find(|clash| matters(clash.0))?;
        Some(could_both_be(&quoted(&names[first]), &quoted(&names[second]), usual_name(schema, field)))
    }

    pub(crate) fn claim(&mut self, field: Field, position: Option<usize>) {
        self.found.extend(position.map(|at| (field, at)));
        self.positions[field.index()] = position;
    }

    pub(crate) fn position(&self, field: Field) -> Option<usize> {
        self.positions[field.index()]
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        self.position(field).is_some()
    }

    pub(crate) fn uses(&self, position: usize) -> bool {
        self.found.iter().any(|entry| entry.1 == position)
    }
}
