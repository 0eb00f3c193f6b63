"""Common names, and the sentences of a letter, in each language of the set."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Language:
    code: str
    given: str
    surnames: str
    # What makes a surname another: Holm, Holmberg.
    ending: str
    # The columns for the given name, the surname and the whole name.
    columns: tuple[str, str, str]
    greeting: str
    # It has a place for a name, and one for a doctor's.
    sentence: str
    calling_code: str
    # Whether the surname comes first, with no space after it.
    is_unspaced: bool = False


LANGUAGES = [
    Language(
        "en",
        "Sean Maeve Thomas Martin Grace James Ann Anna Hannah Oliver Ruth Will Rose Mark June Samuel Michael Joel Emma Henry",
        "Ward Keane O'Keane Martin Thomas James Hill Green Adams Brown Page Bell Young King Cook Wood Price Long Day Hall",
        "son", ("first_name", "last_name", "name"), "Dear {},",
        "We confirm that {} was seen on the ward by Dr {} and may now return to work.", "44"),
    Language(
        "de",
        "Jürgen Jörg Käthe Günther Sören Anna Lena Jan Uwe Björn Petra Manuel Rafael Maren Dörte Lukas Heike Klaus Ute Max",
        "Müller Schäfer Weiß Krüger Köhler Bauer Neuer Groß Böhm Jäger Lang Berg Koch Wolf Roth Kühn Voß Frank Hahn Sauer",
        "mann", ("Vorname", "Nachname", "Name"), "Guten Tag {},",
        "Hiermit bestätigen wir, dass {} am Montag von Dr. {} untersucht wurde und wieder arbeiten darf.", "49"),
    Language(
        "fr",
        "Renée René Hélène François Noël Zoé Léa Jean-Luc Jean Marie Anne-Marie Chloé Gaël Inès Loïc Émile Aimée Jérôme Luc Éva",
        "Dubois Lefèvre Moreau Girard Roux Blanc Faure Mercier Guérin Rivière Lemaître Petit Noël Marchand Barré Côté Léger Rémy Gay Meunier",
        "et", ("prénom", "nom", "nom complet"), "Bonjour {},",
        "Nous confirmons que {} a été reçu lundi par le Dr {} et peut reprendre le travail.", "33"),
    Language(
        "es",
        "Lucía José María Ángel Inés Raúl Sofía Iñigo Marta Pablo Nuria Jesús Elena Andrés Rocío Hugo Pilar Iván Eva Raquel",
        "Ferrer Nadal García Núñez Peña Muñoz Ruiz Díaz Gil Soler Vidal Ibáñez Marín Rey León Cruz Mora Ríos Vega Sanz",
        "ez", ("nombre", "apellidos", "nombre completo"), "Hola {}:",
        "Confirmamos que {} acudió el lunes a la consulta del Dr. {} y puede volver al trabajo.", "34"),
    Language(
        "no",
        "Solveig Håkon Søren Åse Ragna Nils Tove Bjørn Mika Kåre Liv Øystein Ingrid Pål Siri Jon Gro Stål Kari Ola",
        "Aune Holm Foss Sørby Ek Ås Bråten Dahl Lie Moen Sæther Løken Strand Haug Vik Lund Bø Nes Tveit Rød",
        "stad", ("fornavn", "etternavn", "navn"), "Hei {},",
        "Vi bekrefter at {} ble undersøkt på mandag av dr. {} og kan begynne å arbeide igjen.", "47"),
    Language(
        "pl",
        "Łukasz Paweł Michał Żaneta Agnieszka Józef Małgorzata Jiří Zofia Rafał Ewa Piotr Bożena Jacek Beata Adam Iga Igor Róża Leon",
        "Wójcik Nowak Król Dvořák Mazur Bąk Żak Sikora Wróbel Duda Pawlak Kołodziej Szewczyk Lis Gołąb Kruk Sowa Zając Kot Wilk",
        "owski", ("imię", "nazwisko", "imię i nazwisko"), "Dzień dobry, {}!",
        "Potwierdzamy, że {} w poniedziałek odbył wizytę, którą prowadził dr {} w naszej przychodni.", "48"),
    Language(
        "tr",
        "İpek Çağla Ömer Gül Şule Işıl Ümit Barış Özge Can Ece Emre Ayşe Ali Deniz Doğan Elif Kaan Naz Uğur",
        "Işık Yılmaz Çelik Şahin Öztürk Aydın Güneş Koç Kurt Özkan Şen Ünal Aksoy Ateş Taş Bulut Gür Kaya Tan Acar",
        "er", ("ad", "soyad", "ad soyad"), "Sayın {},",
        "Hastamız {} pazartesi günü Dr. {} tarafından muayene edilmiştir ve işine dönebilir.", "90"),
    Language(
        "ru",
        "Иван Пётр Фёдор Олег Андрей Сергей Юрий Артём Илья Лев Глеб Семён Павел Антон Борис Роман Денис Егор Марк Яков",
        "Петров Иванов Соколов Орлов Ковалёв Волков Зайцев Попов Лебедев Козлов Ершов Белов Титов Фомин Ильин Гусев Жуков Котов Серов Носов",
        "ский", ("имя", "фамилия", "ФИО"), "Здравствуйте, {}!",
        "Подтверждаем, что {} в понедельник был на приёме, который вёл врач {} в нашей клинике.", "7"),
    Language(
        "fa",
        "کیان علی مریم یاسمن نیما سارا رضا لیلا کاوه شیرین امیر مینا پویا نیکا بابک زهرا سینا آرش کیمیا مهدی",
        "کریمی احمدی حسینی رضایی کاظمی موسوی نوری صادقی اکبری جعفری یزدانی ملکی کیانی شریفی امینی زارعی نیکو بیات قاسمی توکلی",
        "ان", ("first", "last", "name"), "با سلام، {}.",
        "گواهی می‌شود که بیمار، {}، روز دوشنبه معاینه شد. پزشک: {}.", "98"),
    Language(
        "zh",
        "伟 芳 娜 静 磊 洋 勇 杰 秀英 建华 志强 小明 丽娟 海燕 文博 雨桐 子涵 欣怡 浩然 思远",
        "王 李 张 刘 陈 杨 赵 黄 周 吴 徐 孙 胡 朱 高 林 何 郭 马 欧阳",
        "平", ("名", "姓", "姓名"), "尊敬的{}先生：",
        "兹证明患者{}已于周一来院就诊，现可恢复工作。医生：{}。", "86", True),
    Language(
        "ja",
        "陽菜 愛 翔 蓮 結衣 さくら 大輔 健太 美咲 葵 悠真 直樹 花子 太郎 ひかり 誠 恵 拓也 優 七海",
        "森川 森 林 小林 田中 山田 佐藤 鈴木 高橋 伊藤 渡辺 中村 加藤 吉田 山本 井上 木村 清水 松本 原",
        "子", ("名", "姓", "氏名"), "{}様",
        "このたび{}さんが月曜日に受診され、復職が可能であることを証明します。担当：{}。", "81", True),
    Language(
        "ko",
        "철수 영희 민준 서연 지훈 수빈 민 지은 현우 예진 도윤 하은 준 유나 성민 은지 태양 보라 지호 미경",
        "김 이 박 최 정 강 조 윤 장 임 한 오 서 신 권 황 안 송 홍 남궁",
        "아", ("이름", "성", "성명"), "{} 님께",
        "환자 {}님은 월요일에 진료를 받았으며 업무에 복귀할 수 있습니다. 담당 의사: {}.", "82", True),
]
