//! Chooses one version of each pack, such that every requirement is met.

use std::collections::BTreeMap;

use semver::{Version, VersionReq};
use tiaowen_engine::{Errors, Origin, Pack};
use tiaowen_lang::{Diagnostic, Span, Text, text};

use crate::Installed;
use crate::released::is_frozen;

/// How many choices are tried before giving up on a tangle of versions.
const MAX_TRIES: usize = 10_000;

/// A pack that a project asks for.
#[derive(Clone, Debug)]
pub struct Request {
    id: String,
    versions: VersionReq,
    origin: Option<Origin>,
    /// Which of a project's lists of standards it is in.
    list: usize,
}

impl Request {
    /// Reads `id`, or `id@version`, where `1.2` pins any 1.2.x and `1.2.3` just that.
    pub fn parse(written: &str) -> Result<Self, Errors> {
        let (id, pin) = written.split_once('@').map_or((written, None), |(id, pin)| (id, Some(pin.trim())));
        let versions = pin.map_or(Ok(VersionReq::STAR), |pin| VersionReq::parse(&format!("={pin}"))).map_err(|_| {
            let error = Diagnostic::error(
                "version",
                text!("`{written}` 中的版本号无法识别", "the version in `{written}` cannot be read"),
            );
            error.help(text!(
                "写法如 `{id}@1`、`{id}@1.2` 或 `{id}@1.2.3`",
                "write it as `{id}@1`, `{id}@1.2` or `{id}@1.2.3`"
            ))
        })?;
        Ok(Self { id: id.trim().to_owned(), versions, origin: None, list: 0 })
    }

    /// As [`Request::parse`], for one that is written at `origin`, where errors about it will point.
    #[doc(hidden)]
    pub fn parse_at(written: &str, origin: Origin) -> Result<Self, Errors> {
        match Self::parse(written) {
            Ok(request) => Ok(Self { origin: Some(origin), ..request }),
            Err(errors) => Err(Errors(errors.0.into_iter().map(|error| origin.mark(error)).collect())),
        }
    }

    /// The same request, as one in the project's list of standards at this position.
    #[doc(hidden)]
    pub fn in_list(self, list: usize) -> Self {
        Self { list, ..self }
    }

    /// The ids in each list of some requests.
    #[doc(hidden)]
    pub fn lists(requests: &[Self]) -> Vec<Vec<&str>> {
        requests.chunk_by(|a, b| a.list == b.list).map(|list| list.iter().map(Self::id).collect()).collect()
    }

    pub fn id(&self) -> &str {
        &self.id
    }

    /// The pack and the versions that it allows, as text that tells one request from another.
    #[doc(hidden)]
    pub fn written(&self) -> String {
        format!("{} {}", self.id, self.versions)
    }

    pub(crate) fn allows(&self, version: &Version) -> bool {
        self.versions == VersionReq::STAR || self.versions.matches(version)
    }

    /// Points an error at where it is written, if that is known.
    pub(crate) fn mark(&self, error: Diagnostic) -> Diagnostic {
        self.origin.iter().fold(error, |error, origin| origin.mark(error))
    }
}

/// A requirement, and the pack that has it; none for the project.
#[derive(Clone)]
struct Demand<'a> {
    request: Request,
    by: Option<&'a Pack>,
}

impl Demand<'_> {
    /// A frozen pack never takes the newest of what it depends on, so that it gives what it gave.
    fn allows(&self, one: &Installed) -> bool {
        self.request.allows(&one.pack.manifest().version) && !(self.by.is_some_and(is_frozen) && one.is_current())
    }

    fn say(&self) -> Text {
        let Request { id, versions, .. } = &self.request;
        let wanted = if *versions == VersionReq::STAR { id.clone() } else { format!("{id} {versions}") };
        match self.by.map(Pack::manifest).map(|by| (&by.id, &by.version)) {
            Some((by, version)) => text!("{by} {version} 依赖 {wanted}", "{by} {version} depends on {wanted}"),
            None if self.request.origin.is_none() => text!("命令要求 {wanted}", "the command asks for {wanted}"),
            None => text!("工程要求 {wanted}", "the project asks for {wanted}"),
        }
    }

    fn mark(&self, error: Diagnostic) -> Diagnostic {
        match (&self.request.origin, self.by.and_then(|by| by.file(Pack::MANIFEST))) {
            (Some(origin), _) => origin.mark(error),
            (_, Some(file)) => {
                let table = file.text.find("dependencies").unwrap_or(0);
                let start = table + file.text[table..].find(&self.request.id).unwrap_or(0);
                error.at(file, Span::new(start, start + self.request.id.len()))
            }
            _ => error,
        }
    }
}

/// The packs that must be loaded with a pack: those that it depends on, and those that are applied with it.
fn demands_of(pack: &Pack) -> impl Iterator<Item = Demand<'_>> {
    listed_in(pack, &pack.manifest().dependencies).chain(listed_in(pack, &pack.manifest().applied))
}

fn listed_in<'a>(pack: &'a Pack, table: &'a BTreeMap<String, VersionReq>) -> impl Iterator<Item = Demand<'a>> {
    let request = |(id, versions): (&String, &VersionReq)| Request {
        id: id.clone(),
        versions: versions.clone(),
        origin: None,
        list: 0,
    };
    table.iter().map(request).map(move |request| Demand { request, by: Some(pack) })
}

/// `installed` is in order of preference.
pub(crate) fn resolve<'a>(
    installed: &[&'a Installed],
    root: Option<&'a Installed>,
    requests: &[Request],
) -> Result<Vec<&'a Installed>, Errors> {
    let mut demands: Vec<_> = requests.iter().map(|request| Demand { request: request.clone(), by: None }).collect();
    demands.extend(root.into_iter().flat_map(|root| demands_of(&root.pack)));
    let mut search = Search { installed, chosen: root.into_iter().collect(), demands, tries: 0 };
    search.settle(0)?;
    for chosen in &search.chosen {
        search.no_cycle(&chosen.pack)?;
    }
    Ok(search.chosen)
}

/// The most preferred pack that meets a request, whether or not its dependencies can be met.
pub(crate) fn find<'a>(installed: &[&'a Installed], request: Request) -> Result<&'a Installed, Diagnostic> {
    let (search, demand) =
        (Search { installed, chosen: Vec::new(), demands: Vec::new(), tries: 0 }, Demand { request, by: None });
    let found = installed.iter().find(|one| one.pack.manifest().id == demand.request.id && demand.allows(one));
    found.ok_or_else(|| search.missing(&demand)).and_then(|&one| search.no_twin(one).map(|()| one))
}

struct Search<'s, 'a> {
    installed: &'s [&'a Installed],
    chosen: Vec<&'a Installed>,
    demands: Vec<Demand<'a>>,
    tries: usize,
}

impl<'a> Search<'_, 'a> {
    fn chosen(&self, id: &str) -> Option<&'a Installed> {
        self.chosen.iter().copied().find(|one| one.pack.manifest().id == id)
    }

    /// Meets the demands from `next` on; otherwise gives what was wrong with the most preferred choices.
    fn settle(&mut self, mut next: usize) -> Result<(), Diagnostic> {
        let demand = loop {
            let Some(demand) = self.demands.get(next) else { return Ok(()) };
            match self.chosen(&demand.request.id) {
                Some(one) if demand.allows(one) => next += 1,
                Some(_) => return Err(self.conflict(demand)),
                None => break demand.clone(),
            }
        };
        let mut first_error = None;
        let candidates =
            self.installed.iter().filter(|one| one.pack.manifest().id == demand.request.id && demand.allows(one));
        for candidate in candidates {
            self.no_twin(candidate)?;
            let demands = self.demands.len();
            self.chosen.push(candidate);
            self.demands.extend(demands_of(&candidate.pack));
            self.tries += 1;
            match self.settle(next + 1) {
                Ok(()) => return Ok(()),
                Err(error) if self.tries > MAX_TRIES => {
                    return Err(error.help(text!(
                        "试过的版本组合已达 {MAX_TRIES} 种的上限；请在 `standards` 中指定版本，或移走不用的规则包",
                        "the choices of versions have reached the limit of {MAX_TRIES}; pin some in `standards`, or take away packs that are not used"
                    )));
                }
                Err(error) => first_error = first_error.or(Some(error)),
            }
            self.chosen.pop();
            self.demands.truncate(demands);
        }
        Err(first_error.unwrap_or_else(|| self.missing(&demand)))
    }

    /// Two different packs of one id and version in one place leave no ground to choose on.
    fn no_twin(&self, one: &Installed) -> Result<(), Diagnostic> {
        let (id, version) = (&one.pack.manifest().id, &one.pack.manifest().version);
        let is_twin = |other: &&&Installed| {
            let manifest = other.pack.manifest();
            (&manifest.id, &manifest.version, other.location) == (id, version, one.location)
                && other.folder != one.folder
                && other.pack.digest() != one.pack.digest()
        };
        let Some(twin) = self.installed.iter().find(is_twin) else { return Ok(()) };
        let (first, second) = (one.pack.folder(), twin.pack.folder());
        Err(Diagnostic::error(
            "dependency",
            text!(
                "{first} 和 {second} 都是 {id} {version}，内容却不同",
                "{first} and {second} are both {id} {version}, but they differ"
            ),
        ))
    }

    fn missing(&self, demand: &Demand) -> Diagnostic {
        let (id, Text { zh, en }) = (&demand.request.id, demand.say());
        let manifests = || self.installed.iter().map(|one| one.pack.manifest());
        let versions: Vec<_> =
            manifests().filter(|manifest| manifest.id == *id).map(|manifest| manifest.version.to_string()).collect();
        let mut ids: Vec<_> = manifests().map(|manifest| manifest.id.as_str()).collect();
        ids.dedup();
        let (versions, all) = (versions.join(", "), ids.join(", "));
        let error = Diagnostic::error("dependency", text!("{zh}，但它没有安装", "{en}, which is not installed"));
        demand.mark(match versions.is_empty() {
            true => error
                .help(text!(
                    "现有：{all}；其他规则包可放在工程旁的 packs/ 中，或用 --pack 指定",
                    "there are {all}; put others in packs/ beside the project, or name them with --pack"
                ))
                .suggest(id, ids),
            false => error.help(text!("已安装的版本：{versions}", "the installed versions are {versions}")),
        })
    }

    fn conflict(&self, demand: &Demand) -> Diagnostic {
        let id = &demand.request.id;
        let rivals = self.demands.iter().filter(|other| other.request.id == *id);
        if !self.installed.iter().any(|one| one.pack.manifest().id == *id && demand.allows(one)) {
            return self.missing(demand);
        }
        let (zh, en): (Vec<_>, Vec<_>) = rivals.map(Demand::say).map(|said| (said.zh, said.en)).unzip();
        let (zh, en) = (zh.join("；"), en.join("; "));
        demand.mark(Diagnostic::error(
            "dependency",
            text!("{id} 的版本要求相互冲突：{zh}", "the versions wanted of {id} conflict: {en}"),
        ))
    }

    /// Searches outward from a pack for a way back to it.
    fn no_cycle(&self, start: &'a Pack) -> Result<(), Diagnostic> {
        let mut routes = vec![(start, start.manifest().id.clone())];
        let mut next = 0;
        while let Some((pack, route)) = routes.get(next).cloned() {
            for demand in listed_in(pack, &pack.manifest().dependencies) {
                let (id, ring) = (&demand.request.id, format!("{route} → {}", demand.request.id));
                if *id == start.manifest().id {
                    return Err(demand.mark(Diagnostic::error(
                        "dependency",
                        text!("规则包循环依赖：{ring}", "these packs depend on each other: {ring}"),
                    )));
                }
                let unseen = self.chosen(id).filter(|_| routes.iter().all(|seen| seen.0.manifest().id != *id));
                routes.extend(unseen.map(|one| (&one.pack, ring)));
            }
            next += 1;
        }
        Ok(())
    }
}
