<schema name="fedora" version="1.7">
  <fieldType name="string" class="solr.StrField"/>
  <field name="id" type="string" required="true"/>
  <uniqueKey>id</uniqueKey>

  <field name="trilby_path_s" type="string" indexed="true" stored="false"/>
  <field name="trilby_ancestors_ss" type="string" indexed="true" stored="false" multiValued="true"/>
  <field name="trilby_properties_ss" type="string" indexed="true" stored="false" multiValued="true"/>
</schema>

