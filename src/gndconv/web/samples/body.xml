<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record type="Authority">
    <leader>00000nz  a2200000nc 4500</leader>
    <controlfield tag="001">1999900022</controlfield>
    <controlfield tag="003">DE-101</controlfield>
    <controlfield tag="005">20210402093000.0</controlfield>
    <controlfield tag="008">190302n||aznnnaabn          o| ana    |c</controlfield>
    <datafield tag="024" ind1="7" ind2=" ">
      <subfield code="a">1999900022</subfield>
      <subfield code="0">http://d-nb.info/gnd/1999900022</subfield>
      <subfield code="2">gnd</subfield>
    </datafield>
    <datafield tag="035" ind1=" " ind2=" ">
      <subfield code="a">(DE-101)1999900022</subfield>
    </datafield>
    <datafield tag="035" ind1=" " ind2=" ">
      <subfield code="a">(DE-588)1999900022</subfield>
    </datafield>
    <datafield tag="040" ind1=" " ind2=" ">
      <subfield code="a">DE-101</subfield>
      <subfield code="c">DE-101</subfield>
      <subfield code="9">r:DE-101</subfield>
      <subfield code="b">ger</subfield>
      <subfield code="d">1250</subfield>
    </datafield>
    <datafield tag="042" ind1=" " ind2=" ">
      <subfield code="a">gnd1</subfield>
    </datafield>
    <datafield tag="043" ind1=" " ind2=" ">
      <subfield code="c">XA-DE-NI</subfield>
    </datafield>
    <datafield tag="075" ind1=" " ind2=" ">
      <subfield code="b">b</subfield>
      <subfield code="2">gndgen</subfield>
    </datafield>
    <datafield tag="075" ind1=" " ind2=" ">
      <subfield code="b">kio</subfield>
      <subfield code="2">gndspec</subfield>
    </datafield>
    <datafield tag="079" ind1=" " ind2=" ">
      <subfield code="a">g</subfield>
      <subfield code="q">f</subfield>
    </datafield>
    <datafield tag="110" ind1="1" ind2=" ">
      <subfield code="a">Öhrenbrück</subfield>
      <subfield code="b">Stadtbücherei</subfield>
    </datafield>
    <datafield tag="410" ind1="2" ind2=" ">
      <subfield code="a">Die Bücherei am Markt</subfield>
      <subfield code="g">Öhrenbrück</subfield>
    </datafield>
    <datafield tag="548" ind1=" " ind2=" ">
      <subfield code="a">1902-</subfield>
      <subfield code="4">datb</subfield>
      <subfield code="4">https://d-nb.info/standards/elementset/gnd#dateOfEstablishment</subfield>
      <subfield code="w">r</subfield>
      <subfield code="i">Zeitraum</subfield>
    </datafield>
    <datafield tag="551" ind1=" " ind2=" ">
      <subfield code="0">(DE-101)1999900049</subfield>
      <subfield code="a">Öhrenbrück</subfield>
      <subfield code="4">orta</subfield>
      <subfield code="4">https://d-nb.info/standards/elementset/gnd#placeOfBusiness</subfield>
      <subfield code="w">r</subfield>
      <subfield code="i">Ort</subfield>
    </datafield>
  </record>
</collection>
