//! Words that columns are named with, in lower case. A header needs none of them if it differs from its rows in
//! other ways.

/// What a record is known by. No cell of a row has these.
pub const KEYS: &str = "\
    name surname forename firstname lastname fullname username nickname id identifier uuid guid vorname nachname \
    namen nom prénom prenom nombre apellido nome cognome sobrenome apelido naam voornaam achternaam navn namn \
    nimi imię imie nazwisko nazwa jméno jmeno příjmení prijmeni název meno priezvisko név nume prenume ime \
    prezime priimek vardas pavardė vārds uzvārds adı soyad soyadı isim όνομα ονομα επώνυμο имя фамилия фио \
    отчество название ім прізвище піб име שם الاسم اسم नाम ชื่อ tên nama";

/// Names of columns whose cells may be names of columns, as in a register of fields.
pub const ABOUT_FIELDS: &str = "\
    field column col attribute property key variable parameter category channel method preference description \
    value feld spalte kategorie kanal beschreibung wert champ catégorie valeur campo categoría valor";

/// What is seldom a cell of a row.
pub const LABELS: &str = "\
    email mail phone telephone tel fax address addr postcode zip zipcode city country nationality region \
    province county district municipality borough location latitude longitude lat lon lng date time timestamp \
    datetime dob birthday birthdate birth born age gender sex year month weekday created updated modified joined \
    expiry expires duration deadline status type kind role title department dept division organisation \
    organization company employer occupation profession position note comment remark reason purpose subject \
    topic message text content summary label tag code number num nr no ref reference serial index amount \
    quantity qty count cost fee due salary wage income revenue balance currency rate score rating rank grade \
    level size weight height length width colour color language url website link ip iban bic ssn passport \
    password login consent policy identity reader retention diagnosis medication allergy allergies treatment \
    condition result outcome priority version source product item sku species breed brand model question answer \
    response salutation initial relationship religion ethnicity hobby skill course specialty speciality author \
    recipient sender assignee action event activity task project session filename path percent percentage \
    birthplace hometown residence citizenship access permission illness disability blood newsletter section \
    function editor seniority tenure qualification education marital vat taxid plate marketing foo bar baz \
    adresse anschrift straße strasse plz postleitzahl ort wohnort stadt telefon datum zeit uhrzeit geburtstag \
    geboren alter geschlecht jahr monat anrede titel abteilung firma beruf rolle funktion bemerkung notiz \
    kommentar betrag beitrag anzahl menge preis nummer typ zweck diagnose bezeichnung artikel farbe courriel \
    téléphone ville pays naissance âge sexe année mois heure société entreprise fonction statut remarque \
    commentaire montant quantité prix numéro libellé civilité correo teléfono telefono dirección direccion \
    ciudad país pais provincia fecha edad sexo año empresa cargo departamento estado tipo importe cantidad \
    precio número numero código codigo observaciones dni indirizzo città citta paese nascita età ruolo reparto \
    stato importo codice telefone endereço morada cidade idade adres woonplaats plaats telefoon leeftijd \
    afdeling functie bedrag opmerking adress postnummer stad ålder epost osoite puhelin kaupunki miasto \
    miejscowość ulica kraj wiek dział stanowisko uwagi kwota pesel adresa město mesto obec ulice věk poznámka \
    cím város dátum oraș şehir tarih πόλη διεύθυνση τηλέφωνο ημερομηνία адрес город страна телефон почта дата \
    возраст должность отдел сумма номер статус примечание місто адреса град עיר כתובת טלפון المدينة العنوان \
    الهاتف";

/// What names a column, but is also a surname, a job or another cell.
pub const HINTS: &str = "\
    person people member customer client patient employee staff student pupil teacher doctor nurse manager \
    supervisor owner user contact parent guardian child tenant donor volunteer guest visitor supplier vendor \
    applicant candidate participant account team group class unit ward room bed floor building site office \
    branch school street road town state area place home work mobile post letter sms job service plan price \
    total sum sale order invoice payment tax start end day week hour from to active paid data info detail record \
    entry list report export exported generated printed period page filter file sheet device asset system \
    resident attendee subscriber holder respondent colleague worker trainee apprentice inmate lead who what when \
    where opt processor controller basis lawful processing officer shift car vehicle pet animal fruit food book \
    line seat table family given kunde mitglied mitarbeiter land gruppe station zimmer klasse stand bericht \
    erstellt quelle rue membre cliente paciente calle klant lid by";

/// Those of the hints that many people are called.
pub const SURNAMES: [&str; 8] = ["Ward", "Page", "Day", "Price", "Street", "Nurse", "Child", "Guest"];

/// What only qualifies or joins the others.
pub const FILLERS: &str = "\
    of the a an and or in on at for per is has first last full middle maiden short long new old other main \
    primary secondary preferred postal legal next kin e s de du d la le del di da der des van von";

/// What is a whole name, though it only qualifies others elsewhere.
pub const WHOLE: [&str; 6] = ["#", "first", "last", "middle", "given", "family"];

/// Labels that are also cells, where a row says how to reach someone.
pub const CHANNELS: [&str; 7] = ["email", "mail", "e-mail", "phone", "telephone", "telefon", "fax"];

/// How a cell begins that stands in for a value.
pub const EXCUSES: &str = "\
    not no none never pending unknown missing withheld refused declined deceased awaiting see same kein keine \
    nicht unbekannt inconnu aucun";

/// What a title has, and a column's name seldom.
pub const TITLES: &str = "\
    list book register roster directory export exported report overview printed generated confidential liste \
    übersicht verzeichnis bericht lista listado elenco lijst";

/// How compounds end, as in `Geburtsdatum`.
pub const ENDINGS: [&str; 14] = [
    "name", "naam", "namn", "navn", "nimi", "nummer", "number", "datum", "adresse", "address", "telefon", "phone",
    "status", "code",
];

/// Names in scripts that have no spaces, which may be any part of a cell.
pub const UNSPACED: &str = "\
    氏名 名前 姓名 名称 名稱 住所 地址 電話 电话 番号 编号 編號 日付 日期 年齢 年龄 性別 性别 部署 部门 備考 备注 メール 邮箱 都市 城市 \
    이름 성명 주소 전화 번호 날짜 부서 도시";

/// How a row of totals begins.
pub const TOTALS: &str = "\
    total totals subtotal sum average summe gesamt gesamtsumme insgesamt \
    zwischensumme totale totaal totalt totaux somme suma summa razem celkem összesen \
    yhteensä toplam итого всего σύνολο 合計 合计 总计 합계";
